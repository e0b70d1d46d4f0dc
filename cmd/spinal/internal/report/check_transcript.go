package report

import (
	"strings"

	"spinal/engine"
	"spinal/engine/runner"
)

// transcriptOf returns what was really sent and printed for a witness. It is empty unless there is a program.
func (r Check) transcriptOf(w *engine.Witness) []runner.TranscriptLine {
	if r.Program == nil {
		return nil
	}
	transcript, isReplayed := r.Program.Result.Transcripts[w]
	if !isReplayed && r.Program.Crash != nil {
		return r.Program.Crash.Transcript
	}
	return transcript
}

// wholeTranscript returns that of a witness for a page.
func (r Check) wholeTranscript(w *engine.Witness) string {
	transcript := r.transcriptOf(w)
	return strings.Join(transcriptLines(transcript, len(transcript)), "\n")
}

func printTranscript(p *page, transcript []runner.TranscriptLine) {
	if len(transcript) > 0 {
		p.printf("  transcript:\n")
	}
	for _, line := range transcriptLines(transcript, shownTranscript) {
		p.printf("    %s\n", line)
	}
}
