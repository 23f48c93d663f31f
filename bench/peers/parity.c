/* The least that a `lines` child can do: it answers with its replication's parity. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    static const char key[] = "\"replication\":";
    char line[1024];
    while (fgets(line, sizeof line, stdin)) {
        const char *found = strstr(line, key);
        if (!found) {
            return 1;
        }
        printf("{\"odd\":%ld}\n", atol(found + strlen(key)) % 2);
        fflush(stdout);
    }
    return 0;
}
