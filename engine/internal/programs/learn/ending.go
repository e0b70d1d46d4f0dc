package learn

import (
	"slices"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
)

// A real program has more to tell once it has been ended: it may crash on its way out, or leave text without a line
// end. A server is ended while the next run goes on, so those remains may come much later.

// An ending is a run whose remains have yet to be heard.
type ending struct {
	remains    <-chan session.Remains
	run        []exchange
	transcript *session.Transcript
}

// endRun ends the latest run, unless it has been, and hears the remains that have come.
func (j *job) endRun() {
	ender, isReal := j.session.(session.Ender)
	if isReal && j.isRunning {
		j.endings = append(j.endings, ending{ender.End(), slices.Clone(j.run), j.session.Transcript()})
	}
	j.isRunning = false
	for len(j.endings) > 0 {
		select {
		case remains := <-j.endings[0].remains:
			j.hearFirst(remains)
		default:
			return
		}
	}
}

// endAll ends all that is left of the program, and waits for the remains.
func (j *job) endAll() {
	j.endRun()
	for len(j.endings) > 0 {
		j.hearFirst(<-j.endings[0].remains)
	}
	if ender, isReal := j.session.(session.Ender); isReal {
		j.hear(ender.EndAll(), j.run, j.session.Transcript())
	}
}

func (j *job) hearFirst(remains session.Remains) {
	first := j.endings[0]
	j.endings = j.endings[1:]
	j.hear(remains, first.run, first.transcript)
}

// hear abandons the work at a crash.
func (j *job) hear(remains session.Remains, run []exchange, transcript *session.Transcript) {
	if remains.Unfinished != "" {
		j.unfinished.CompareAndSwap(nil, &remains.Unfinished)
	}
	if remains.Crash != nil {
		halt.Check(j.crash(run, remains.Crash, remains.Stderr, transcript))
	}
}

func (l *Learner) crash(run []exchange, reason error, stderr string, transcript *session.Transcript) *Crash {
	lines, _ := transcript.Lines()
	return &Crash{Trace: l.spec.vocabulary.trace(run), Reason: reason.Error(), Stderr: stderr, Transcript: lines}
}

// Unfinished returns the start of the first text that the program has left without a line end, if any.
func (l *Learner) Unfinished() string {
	if text := l.unfinished.Load(); text != nil {
		return *text
	}
	return ""
}

// IsMute reports whether there have been runs, and in none of them a process has printed anything.
func (l *Learner) IsMute() bool { return l.wasMute.Load() && !l.hasPrinted.Load() }

// noteWhetherMute is for the end of a run, but before the program is left: one that does not flush prints it all then.
func (j *job) noteWhetherMute() {
	if j.session.Transcript().IsMute() {
		j.wasMute.Store(true)
	} else {
		j.hasPrinted.Store(true)
	}
}
