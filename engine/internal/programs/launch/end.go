package launch

import (
	"cmp"
	"syscall"

	"spinal/engine/internal/programs/session"
)

// A server often takes longer to act on SIGTERM than a test does: Redis looks ten times a second. So one that has a
// port and a folder of its own is ended in the background, while the next test starts.

// maxLeaving is how many servers of one job may be on their way out.
const maxLeaving = 16

// isIsolated reports whether the command starts a server that shares nothing with the next one.
func (p *program) isIsolated() bool {
	return p.startsServer() && !p.hasFixedAddress() && p.commandHasDir
}

func (j *job) End() <-chan session.Remains {
	remains := make(chan session.Remains, 1)
	if j.conversation == nil {
		remains <- session.Remains{Stderr: j.crashLog}
		j.crashLog = ""
		return remains
	}
	parting := j.conversation.Close()
	j.conversation = nil
	s := j.site
	if j.keepsServer() && !s.process.HasEnded() && !parting.ServerLeft {
		stderr := j.secrets.Hide(s.process.Log())
		remains <- session.Remains{Stderr: stderr, Unfinished: parting.Unfinished, Crash: parting.Crash}
		return remains
	}
	j.site = nil
	w := j.watchAfterTest()
	end := func() {
		var crash error
		if !parting.ExitTold {
			crash = s.crashWithin(w)
		}
		r := s.end()
		r.Crash = cmp.Or(crash, r.Crash)
		if s.ctx.Err() == nil { // otherwise it may be the answer to SIGTERM
			r.Crash = cmp.Or(s.hideIn(parting.Crash), r.Crash)
		}
		r.Unfinished = parting.Unfinished
		r.Stderr += s.secrets.Hide(parting.Stderr)
		remains <- r
		<-j.leaving
	}
	j.leaving <- struct{}{}
	if j.isIsolated() {
		j.endings.Go(end)
	} else {
		end()
	}
	return remains
}

func (j *job) EndAll() (crashed session.Remains) {
	hear := func(remains session.Remains) {
		if crashed.Crash == nil && remains.Crash != nil {
			crashed = remains
		}
	}
	last := j.End()
	j.cutWatchesShort()
	for _, ended := range append(j.unheard, last) {
		hear(<-ended)
	}
	j.unheard = nil
	hear(j.endServer(wholeWatch()))
	j.endings.Wait()
	return crashed
}

// endServer closes the site outside a conversation, if there is one.
func (j *job) endServer(w watch) (remains session.Remains) {
	if j.site != nil {
		crash := j.site.crashWithin(w)
		remains = j.site.end()
		remains.Crash = cmp.Or(crash, remains.Crash)
		j.site = nil
	}
	return remains
}

// end closes the site, and tells how its program has ended.
func (s *site) end() session.Remains {
	remains := session.Remains{Stderr: s.close()}
	if s.process == nil {
		return remains
	}
	state, signal := s.process.FatalSignal()
	// A server gets SIGPIPE for writing to the connection that was closed here.
	if state != nil && (signal != syscall.SIGPIPE || !s.startsServer()) {
		remains.Crash = session.Faultf("the program crashed on its way out: %s", state)
	}
	return remains
}

// endUnheard ends the run that is going on, if any. It returns the crash of one that has ended like that.
func (j *job) endUnheard() (crash error) {
	if j.conversation != nil {
		j.unheard = append(j.unheard, j.End())
	}
	for len(j.unheard) > 0 && crash == nil {
		select {
		case remains := <-j.unheard[0]:
			j.unheard = j.unheard[1:]
			crash = j.blameEarlierRun(remains)
		default:
			return nil
		}
	}
	return crash
}

// blameEarlierRun returns the crash among the remains of an earlier run, if there is one, as the error of a Reset.
func (j *job) blameEarlierRun(remains session.Remains) error {
	if remains.Crash == nil {
		return nil
	}
	j.crashLog = remains.Stderr
	if j.startsServer() {
		return session.Faultf("after an earlier connection, %v", remains.Crash)
	}
	return remains.Crash
}

func (j *job) Stop() (stderr string) { return (<-j.End()).Stderr }

func (j *job) Close() { j.EndAll() }
