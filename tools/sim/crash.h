/* Catches a crash or an endless loop, and finds its source line. */
#pragma once

/*
 * From now on, a crash calls `crashed` with words such as "divided by zero", and ends the program
 * as usual if that returns. `second_passed` is called after each second of CPU time.
 */
void crash_watch(void (*crashed)(const char *what), void (*second_passed)(void));

/* Prints the calls in progress that are in kernel/, if this host can name their lines. */
void crash_print_calls(void);
