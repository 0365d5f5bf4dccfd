"""Turns the PTX in an object file of nvcc into C++ that runs on the CPU."""
