package session

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestATranscriptKeepsItsEnd(t *testing.T) {
	for _, added := range []int{1, keptLines, keptLines + 1, 3*keptLines + 7} {
		var transcript Transcript
		for n := range added {
			transcript.Add(Line{Text: strconv.Itoa(n)})
		}
		lines, omitted := transcript.Lines()
		require.Len(t, lines, min(added, keptLines))
		for n, line := range lines {
			require.Equal(t, strconv.Itoa(omitted+n), line.Text)
		}
		require.Equal(t, added, omitted+len(lines))
	}
}

func TestASecretIsHiddenBeforeItsLineIsCut(t *testing.T) {
	transcript := Transcript{Hide: func(l Line) string { return strings.ReplaceAll(l.Text, "secret", "{name}") }}
	transcript.Add(Line{Text: strings.Repeat("x", keptText-3) + "secret"})
	lines, _ := transcript.Lines()
	require.Equal(t, strings.Repeat("x", keptText-3)+"{na…", lines[0].Text)
}
