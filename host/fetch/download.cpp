#include "rikaku/host/fetch/download.hpp"

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <cpl_http.h>
#include <fmt/format.h>

#include <thread>

namespace rikaku {
namespace {

constexpr double longest_wait_seconds = 300;

struct Answer {
    int status = 0; ///< 0 if none came.
    std::string body;
    std::string problem;
    double retry_after_seconds = 0;
};

Answer request(const std::string& address) {
    const GdalScope gdal;
    const std::string agent = "USERAGENT=rikaku/" + version();
    const CPLStringList options =
        gdal_options({"PERSISTENT=rikaku", "CONNECTTIMEOUT=30", "LOW_SPEED_TIME=60", "LOW_SPEED_LIMIT=100",
                      "MAX_RETRY=0", "MAX_FILE_SIZE=67108864", agent.c_str()});
    const std::unique_ptr<CPLHTTPResult, decltype(&CPLHTTPDestroyResult)> result(
        CPLHTTPFetch(address.c_str(), options.List()), CPLHTTPDestroyResult);
    if (!result || result->nStatus != 0 || result->pszErrBuf != nullptr) {
        const std::string problem =
            result && result->pszErrBuf != nullptr ? result->pszErrBuf : GdalScope::last_message();
        // GDAL gives the status only as the last word of its message.
        const std::string_view status = problem.starts_with("HTTP error code") ? split(problem, ' ').back() : "0";
        const char* const wait = result ? CSLFetchNameValueDef(result->papszHeaders, "Retry-After", "0") : "0";
        return {to_int(parse_number(status).value_or(0)), {}, problem, parse_number(trimmed(wait)).value_or(0)};
    }
    return {200, {result->pabyData, result->pabyData + result->nDataLen}, "the answer is not a whole tile"};
}

bool may_pass(int status) { return status < 400 || status == 408 || status == 429 || status >= 500; }

} // namespace

Downloader::~Downloader() {
    if (!last_address_.empty()) {
        const GdalScope gdal;
        CPLHTTPDestroyResult(CPLHTTPFetch(last_address_.c_str(), gdal_options({"CLOSE_PERSISTENT=rikaku"}).List()));
    }
}

std::optional<std::string> Downloader::get(const std::string& address,
                                           const std::function<bool(const std::string&)>& is_sound) {
    const auto after = [](double seconds) {
        return std::chrono::steady_clock::now() + std::chrono::microseconds(std::llround(1e6 * seconds));
    };
    last_address_ = address;
    for (int retry = 0;; ++retry) {
        std::this_thread::sleep_until(next_request_);
        next_request_ = after(1 / options_->requests_per_second);
        Answer answer = request(address);
        if (answer.status == 404) {
            return std::nullopt;
        }
        if (answer.status == 200 && is_sound(answer.body)) {
            return std::move(answer.body);
        }
        if (retry == options_->retries || !may_pass(answer.status)) {
            throw MachineError(
                fmt::format("{}: {} (tried {} times); the tiles so far are in the cache, so the same command "
                            "goes on from here",
                            address, answer.problem, retry + 1));
        }
        const double wait_seconds =
            min(longest_wait_seconds, max(std::ldexp(options_->first_wait_seconds, retry), answer.retry_after_seconds));
        options_->observer.report(finding("download_retried", address, answer.problem, wait_seconds));
        next_request_ = std::max(next_request_, after(wait_seconds));
    }
}

} // namespace rikaku
