package session

import "strings"

// A Line is one of a transcript. It has the fields of runner.TranscriptLine, which documents them.
type Line struct {
	Sent   bool
	Client string
	Text   string
}

// The limits of a transcript. A soak test keeps one for each failure, and a body can have a million lines.
const (
	// keptLines is how many are kept from the end of a run.
	keptLines = 200
	// keptText is how many bytes of a line are shown.
	keptText = 1000
)

// A Transcript is the end of what was sent and printed in one run. Most runs pass, so it puts off all work until it is
// read. A nil one is empty.
type Transcript struct {
	// Hide, unless it is nil, returns the text of a line without its secrets.
	Hide func(Line) string
	// Mute says that the program has printed nothing at all, and that a terminal might change that.
	Mute bool

	// ring has line number n at n % keptLines.
	ring  []Line
	added int
}

// Add adds a line at the end.
func (t *Transcript) Add(line Line) {
	if len(t.ring) < keptLines {
		t.ring = append(t.ring, line)
	} else {
		t.ring[t.added%keptLines] = line
	}
	t.added++
}

// Lines returns the last lines, fit to be shown, and how many came before them.
func (t *Transcript) Lines() (lines []Line, omitted int) {
	if t == nil {
		return nil, 0
	}
	omitted = t.added - len(t.ring)
	for n := omitted; n < t.added; n++ {
		line := t.ring[n%keptLines]
		if t.Hide != nil {
			line.Text = t.Hide(line)
		}
		if len(line.Text) > keptText {
			line.Text = line.Text[:keptText] + "…"
		}
		line.Text = strings.Clone(strings.ToValidUTF8(line.Text, "\uFFFD")) // it may be part of a large body
		lines = append(lines, line)
	}
	return lines, omitted
}

// IsMute reports whether the transcript is there, and says that the program is mute.
func (t *Transcript) IsMute() bool { return t != nil && t.Mute }
