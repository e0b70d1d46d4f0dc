package launch

import (
	"errors"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
)

// No remembered text leaves a session. The dialogue keeps them out of actions, a site out of its log, and this file
// out of transcripts and errors.

func (s *source) newTranscript(dialogue *harness.Dialogue) *session.Transcript {
	if !s.file.HasSecrets() {
		return &session.Transcript{}
	}
	return &session.Transcript{Hide: func(line session.Line) string {
		if line.Sent {
			return s.secrets.Hide(line.Text)
		}
		return dialogue.HidePrinted(line.Text)
	}}
}

// hideIn puts names in place of the secrets in an error that may quote the program, and returns it.
func (s *source) hideIn(err error) error {
	if err == nil {
		return nil
	}
	if fault, isFault := errors.AsType[*session.Fault](err); isFault {
		fault.Reason = s.secrets.Hide(fault.Reason)
	}
	if breakage, isBreakage := errors.AsType[*session.Breakage](err); isBreakage {
		breakage.Reason = s.secrets.Hide(breakage.Reason)
		breakage.Log = s.secrets.Hide(breakage.Log)
	}
	if refusal, isRefusal := errors.AsType[*session.Refusal](err); isRefusal {
		return &session.Refusal{Reason: s.secrets.Hide(refusal.Reason)} // some are shared
	}
	return err
}
