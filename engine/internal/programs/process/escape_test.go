package process

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEscapeSequencesAreDroppedWhereverAReadEnds(t *testing.T) {
	for printed, want := range map[string]string{
		"\x1b[1;31mred\x1b[0m\r\n":            "red\n",
		"\x1b[?2004hdb> \x1b[?2004l\rok\a":    "db> ok",
		"\x1b]0;a title\aone":                 "one",
		"\x1b]8;;link\x1b\\two\x1b]8;;\x1b\\": "two",
		"\x1b(B\x1b=\x1b7größe\t[1m":          "größe\t[1m",
		"\x1b]never ended\nnext":              "\nnext",
	} {
		for cut := range len(printed) {
			var filter escapeFilter
			first, second := []byte(printed[:cut]), []byte(printed[cut:])
			first = first[:filter.apply(first)]
			second = second[:filter.apply(second)]
			require.Equal(t, want, string(first)+string(second))
		}
	}
}
