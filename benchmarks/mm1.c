/* The floor for M/M/1: an event loop written for this one model, with the same statistics. */
#include <math.h>
#include <stdint.h>

static uint64_t state;

/* A 64-bit linear congruential generator, with Knuth's constants. */
static double exponential(double mean) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return -mean * log(((state >> 11) + 1) * 0x1p-53);
}

/* Fills `figures` with entries, mean wait, utilisation, zero entries and longest queue. */
void mm1(int64_t size, double *figures) {
    int64_t entries = 0, zero_entries = 0, waiting = 0, longest = 0;
    double clock = 0, area = 0, busy = 0, departure = INFINITY;
    state = 1;
    double arrival = exponential(100);
    while (size > 0) {
        double next = arrival < departure ? arrival : departure;
        int serving = departure != INFINITY;
        area += waiting * (next - clock);
        busy += serving * (next - clock);
        clock = next;
        if (arrival < departure) {
            entries++;
            arrival = clock + exponential(100);
            if (!serving) {
                zero_entries++;
                departure = clock + exponential(80);
            } else if (++waiting > longest) {
                longest = waiting;
            }
        } else {
            size--;
            departure = waiting ? clock + exponential(80) : INFINITY;
            waiting -= waiting > 0;
        }
    }
    figures[0] = entries;
    figures[1] = area / entries;
    figures[2] = busy / clock;
    figures[3] = zero_entries;
    figures[4] = longest;
}
