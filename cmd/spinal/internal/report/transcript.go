package report

import (
	"spinal/cmd/spinal/internal/words"
	"spinal/engine/runner"
)

// transcriptLines returns the end of a transcript, with at most shown lines of it.
func transcriptLines(transcript []runner.TranscriptLine, shown int) (lines []string) {
	if len(transcript) > shown {
		lines = append(lines, "…")
		transcript = transcript[len(transcript)-shown:]
	}
	for _, line := range transcript {
		line.Text = words.Cut(line.Text, detailWidth)
		lines = append(lines, words.Printable(line.String()))
	}
	return lines
}

// shownTranscript is how many lines of a transcript stand in a text. JSON and pages have all that are kept.
const shownTranscript = 20

// MuteHint is for a process that has printed nothing at all.
const MuteHint = "the program printed nothing at all; if it does not flush or needs a terminal, " +
	"set terminal = true in a harness"

// A transcriptLineJSON has either Sent or Printed.
type transcriptLineJSON struct {
	Client  string  `json:"client,omitempty"`
	Sent    *string `json:"sent,omitempty"`
	Printed *string `json:"printed,omitempty"`
}

func transcriptJSON(transcript []runner.TranscriptLine) []transcriptLineJSON {
	return each(transcript, func(line runner.TranscriptLine) transcriptLineJSON {
		if line.Sent {
			return transcriptLineJSON{Client: line.Client, Sent: &line.Text}
		}
		return transcriptLineJSON{Client: line.Client, Printed: &line.Text}
	})
}
