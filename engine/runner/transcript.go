package runner

import "spinal/engine/internal/programs/session"

// A TranscriptLine is text that was really sent to a program, or printed by it.
type TranscriptLine struct {
	// Sent is false for what the program printed.
	Sent bool
	// Client is empty unless the harness has several.
	Client string
	// Text has no line end, and is cut after 1,000 bytes. A remembered text appears as its name in braces.
	Text string
}

// String returns the line as in "> GET /items" for what was sent, and "< HTTP 200" for what was printed. A client
// stands before the mark.
func (l TranscriptLine) String() string {
	if l.Sent {
		return l.Client + "> " + l.Text
	}
	return l.Client + "< " + l.Text
}

func linesOf(transcript *session.Transcript) (converted []TranscriptLine) {
	lines, _ := transcript.Lines()
	for _, line := range lines {
		converted = append(converted, TranscriptLine(line))
	}
	return converted
}
