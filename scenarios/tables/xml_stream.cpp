#include "rikaku/scenarios/tables/xml_stream.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"

#include <expat.h>
#include <fmt/format.h>

namespace rikaku {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlStream {
public:
    XmlStream(std::string place, const XmlEvents& events) : place_(std::move(place)), events_(&events) {
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(
            parser_.get(),
            [](void* self, const char* name, const char** attributes) {
                guarded(self, [&](XmlStream& stream) { stream.open({local_name(name), attributes}); });
            },
            [](void* self, const char* name) { guarded(self, [&](XmlStream& stream) { stream.close(name); }); });
        XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
            guarded(self, [&](XmlStream& stream) { stream.text_.append(text, size); });
        });
        XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*, const char*, int) {
            guarded(self, [](const XmlStream& stream) { stream.refuse("has a document type, which no workbook has"); });
        });
    }

    void feed(std::string_view piece, bool is_last) {
        since_tag_ += piece.size();
        const bool parsed =
            XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), int(is_last)) == XML_STATUS_OK;
        if (thrown_) {
            std::rethrow_exception(thrown_);
        }
        if (!parsed) {
            refuse(fmt::format("is damaged: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
        }
        if (since_tag_ > limit::line_bytes) {
            refuse(fmt::format("has a text that is longer than the limit of {} MiB", limit::line_bytes >> 20U));
        }
    }

private:
    /// No exception may pass through Expat, which is C.
    template <class Work>
    static void guarded(void* self, const Work& work) {
        XmlStream& stream = *static_cast<XmlStream*>(self);
        try {
            if (!stream.thrown_) {
                work(stream);
            }
        } catch (...) {
            stream.thrown_ = std::current_exception();
            XML_StopParser(stream.parser_.get(), XML_FALSE);
        }
    }

    void open(const XmlTag& tag) {
        if (++depth_ > limit::nesting) {
            refuse(fmt::format("is nested past the limit of {} levels", limit::nesting));
        }
        events_->open(tag);
        text_.clear();
        since_tag_ = 0;
    }

    void close(const char* name) {
        --depth_;
        events_->close(local_name(name), text_);
        text_.clear();
        since_tag_ = 0;
    }

    [[noreturn]] void refuse(const std::string& problem) const {
        throw InputError(fmt::format("{} {}; save the workbook again, or as CSV", place_, problem));
    }

    std::string place_;
    const XmlEvents* events_;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
    std::exception_ptr thrown_;
    std::string text_;
    std::size_t since_tag_ = 0;
    int depth_ = 0;
};

} // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
    for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
        if (local_name(pair[0]) == attribute) {
            return pair[1];
        }
    }
    return {};
}

void stream_xml(const Archive& archive, const std::string& member, const XmlEvents& events) {
    XmlStream stream(fmt::format("{}: its part {}", archive.file(), member), events);
    archive.read(member, [&](std::string_view piece) {
        stream.feed(piece, false);
        return events.wants_more();
    });
    if (events.wants_more()) {
        stream.feed("", true);
    }
}

} // namespace rikaku
