/* Rust's standard library takes its random numbers from bcryptprimitives.dll, which Windows has and
 * Wine 8.0 lacks. This is that one function, on the older generator. */

#include <stddef.h>

unsigned char SystemFunction036(void *buffer, unsigned long length);

int ProcessPrng(void *buffer, size_t length) {
    return SystemFunction036(buffer, (unsigned long)length);
}
