"""The debugger, the trace, the labs and the tests of random numbers."""
