package learner

import (
	"spinal/engine/internal/programs/session"
	"spinal/engine/runner"
)

func transcriptOf(lines []session.Line) (transcript []runner.TranscriptLine) {
	for _, line := range lines {
		transcript = append(transcript, runner.TranscriptLine(line))
	}
	return transcript
}
