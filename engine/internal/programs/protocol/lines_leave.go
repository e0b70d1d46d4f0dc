package protocol

import (
	"errors"
	"time"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// After the last step a program may still print too much, or crash. Without a prompt or hurry, it is watched
// for a moment. With either, its input is closed, and the end of its text shows that nothing more will come.
// But a program may say goodbye to that, or end with an error, and be correct. So what comes afterwards
// fails no test: it has the test run again patiently.

const (
	// watchTime is how long a program is watched after the last output of a test.
	watchTime = 100 * time.Millisecond
	// maxLateOutputs is how many are judged after the last step, from a program that never stops printing.
	maxLateOutputs = 16
)

func (l *lines) Leave(judge func(models.Action) error) error {
	l.cameToEnd = true
	if l.prompts() {
		if err := l.judgeAll(l.forSilence(), judge); err != nil {
			return err
		}
	}
	switch {
	case l.quiescent && (l.Address == "" || !l.Stream.Ended()):
		return l.judgeAll(noWait, judge)
	case l.start.Patient || !l.prompts() && !l.hurries():
		return l.watch(judge)
	}
	return l.leaveQuickly(judge)
}

// watch judges what comes in the next moment. A server that has closed the connection may die in it.
func (l *lines) watch(judge func(models.Action) error) error {
	p := l.forLateOutputs()
	err := l.judgeAll(p, judge)
	if err != nil || l.Address == "" || !l.Stream.Ended() || l.serverLeft {
		return err
	}
	select {
	case <-time.After(time.Until(p.until)):
	case <-l.ctx.Done():
	}
	state, err := l.outcome(p.until)
	if state != nil && !state.Success() {
		return crash(state)
	}
	return err
}

func (l *lines) forLateOutputs() patience {
	return patience{until: time.Now().Add(min(watchTime, l.Quiescence)), pastPrompt: true}
}

// judgeAll passes outputs to judge until there is silence.
func (l *lines) judgeAll(p patience, judge func(models.Action) error) error {
	for range maxLateOutputs {
		seen, err := l.next(p)
		if err != nil || seen == models.Delta() {
			return err
		}
		if err := judge(seen); err != nil {
			return err
		}
	}
	return nil
}

func (l *lines) leaveQuickly(judge func(models.Action) error) error {
	// A process that is blocked in reading has done all that the steps made it do.
	idle := l.Address == "" && l.Process.AwaitsInput(l.forLateOutputs().until)
	if err := l.judgeAll(noWait, judge); err != nil {
		return err
	}
	p := l.forLateOutputs()
	if !idle && !l.prompts() {
		p.until = l.forSilence().until // the last inputs may not even have been read
	}
	switch {
	case l.settled, idle && l.prompts():
		return nil
	case l.Stream.Ended():
		return l.judgeAll(p, judge)
	}
	l.closeInput()
	if err := l.judgeFarewell(p, judge); err != nil || idle {
		return err
	}
	state, err := l.outcome(p.until)
	switch {
	case err != nil, state == nil, state.Success():
		return err
	case state.Exited():
		return session.ErrUnclear
	}
	return crash(state)
}

// judgeFarewell passes the lines that come after the input has been closed to judge.
func (l *lines) judgeFarewell(p patience, judge func(models.Action) error) error {
	for range maxLateOutputs {
		line, err := l.receive(p)
		switch {
		case isSilence(err):
			return nil
		case err != nil:
			return err
		case line == "" && l.prompts():
			continue // it ends the line of its last prompt
		}
		seen, err := l.Dialogue.Output(line)
		if errors.Join(err, judge(seen)) != nil {
			return session.ErrUnclear
		}
	}
	return nil
}

// Close passes over what a mute program flushes as it leaves a run that was given up. Its flaw is that it printed
// nothing in time, and not that a line lacks its end.
func (l *lines) Close() Parting {
	parting := l.channel.Close()
	if l.Transcript.Mute && !l.cameToEnd {
		parting.Unfinished = ""
	}
	return parting
}
