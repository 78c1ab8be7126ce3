/* Two matrices of one size. One is filled row by row, and the other column by column. */
#include <stdio.h>

#define SIZE 256

int by_rows[SIZE][SIZE], by_columns[SIZE][SIZE];

int main(void)
{
    for (int row = 0; row < SIZE; row++)
        for (int column = 0; column < SIZE; column++)
            by_rows[row][column] = row + column;

    for (int column = 0; column < SIZE; column++)
        for (int row = 0; row < SIZE; row++)
            by_columns[row][column] = row + column;

    printf("%d %d\n", by_rows[1][2], by_columns[1][2]);
}
