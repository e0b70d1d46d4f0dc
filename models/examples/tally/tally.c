/* Tally counts what is on its standard input. It is a program to try "spinal blame" on: its build options are the
 * features of tally.uvl, and some products do not compile. */
#include <ctype.h>
#include <stdio.h>
#include <time.h>

static struct {
	int previous;
#ifdef LINES
	unsigned long lines;
#endif
#ifdef WORDS
	unsigned long words;
#endif
#ifdef BYTES
	unsigned long bytes;
#endif
#ifdef DIGITS
	unsigned long digits;
#endif
#ifdef LONGEST
	unsigned long column, longest;
#endif
#ifdef CHECKSUM
	unsigned long checksum;
#endif
} seen = {.previous = '\n'};

#ifdef LONGEST
static unsigned long column_after(int c)
{
#ifdef UTF8
	if ((c & 0xC0) == 0x80)
		return seen.column; /* it continues a character */
#endif
#ifdef TABS
	if (c == '\t')
		return seen.column / 8 * 8 + 8;
#endif
	return c == '\n' ? 0 : seen.column + 1;
}
#endif

static void count(int c)
{
#ifdef BYTES
	seen.bytes++;
#endif
#ifdef PROGRESS
	if (seen.bytes % (1 << 20) == 0)
		fputc('.', stderr);
#endif
#ifdef CRLF
	if (c == '\r')
		return;
#endif
#ifdef LINES
	seen.lines += c == '\n';
#endif
#ifdef WORDS
	seen.words += isspace(seen.previous) && !isspace(c);
#endif
#ifdef DIGITS
	seen.digits += isdigit(c) != 0;
#endif
#ifdef LONGEST
	seen.column = column_after(c);
	if (seen.column > seen.longest)
		seen.longest = seen.column;
#endif
#ifdef CHECKSUM
	seen.checksum = (seen.checksum * 31 + c) % 65521;
#endif
	seen.previous = c;
}

static void show(const char *name, unsigned long value)
{
#if defined JSON
	printf("{\"%s\": %lu}\n", name, value);
#elif defined CSV
	printf("%s,%lu\n", name, value);
#elif defined COLOUR
	printf("\033[1m%lu\033[0m %s\n", value, name);
#else
	printf("%lu %s\n", value, name);
#endif
}

int main(void)
{
	for (int c = getchar(); c != EOF; c = getchar())
		count(c);
#ifdef LINES
	show("lines", seen.lines);
#endif
#ifdef WORDS
	show("words", seen.words);
#endif
#ifdef BYTES
	show("bytes", seen.bytes);
#endif
#ifdef DIGITS
	show("digits", seen.digits);
#endif
#ifdef LONGEST
	show("longest", seen.longest);
#endif
#ifdef CHECKSUM
	show("checksum", seen.checksum);
#endif
#ifdef TIMING
	show("milliseconds", clock() * 1000 / CLOCKS_PER_SEC);
#endif
	return ferror(stdin) != 0;
}
