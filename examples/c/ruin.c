/* The gambler's ruin: bet 1 at a time, until the purse is empty or holds the goal.
 *
 *     ruin SEED STAKE GOAL CHANCE
 *
 * It plays one game, and prints the metrics as a JSON object.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* SplitMix64, as a number in [0, 1). Unlike rand, it is the same in every C library. */
static double uniform(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

/* Reads an argument that must be a number from low to high. */
static double number(const char *name, const char *text, double low, double high) {
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= low && value <= high)) {
        fprintf(stderr, "ruin: %s is \"%s\"; give a number from %.10g to %.10g\n", name, text, low, high);
        exit(2);
    }
    return value;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        fputs("usage: ruin SEED STAKE GOAL CHANCE\n", stderr);
        return 2;
    }
    uint64_t state = (uint64_t)number("SEED", argv[1], 0, INT32_MAX);
    double goal = number("GOAL", argv[3], 1, 10000);
    double purse = number("STAKE", argv[2], 0, goal);
    double chance = number("CHANCE", argv[4], 0, 1);

    long bets = 0;
    for (; purse > 0 && purse < goal; bets++) {
        purse += uniform(&state) < chance ? 1 : -1;
    }
    printf("{\"ruined\": %s, \"bets\": %ld}\n", purse > 0 ? "false" : "true", bets);
    return 0;
}
