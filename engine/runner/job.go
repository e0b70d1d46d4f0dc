package runner

import (
	"cmp"
	"sync"
	"time"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
)

// A job runs one test after another, through one session.
type job struct {
	*run
	session session.Session
	results *collector
	// ending waits for the results whose programs are still on their way out.
	ending sync.WaitGroup
}

func (j *job) work() {
	for j.ctx.Err() == nil {
		t, found := j.queue.next()
		if !found {
			return
		}
		j.runTest(t)
	}
}

// runTest runs a test, and then again patiently if a short cut may be to blame for its verdict.
func (j *job) runTest(t test) {
	start := time.Now()
	result, e := j.attempt(t, false)
	var hurried session.Remains
	if e.unsure {
		hurried = <-j.end()
		result, e = j.attempt(t, true)
	}
	ended := j.end()
	result.Duration = time.Since(start)
	j.queue.coverage.add(result.Trace)
	j.ending.Go(func() {
		remains := <-ended
		remains.Crash = cmp.Or(remains.Crash, hurried.Crash)
		remains.Unfinished = cmp.Or(remains.Unfinished, hurried.Unfinished)
		j.results.add(result, remains, e.transcript)
	})
}

// attempt abandons the work if the test comes to no verdict.
func (j *job) attempt(t test, patient bool) (result Result, e *execution) {
	result = j.spec.resultFor(t)
	e = &execution{
		judge:   newJudge(j.spec, j.source.Crosses()),
		source:  j.source.Source,
		session: j.session,
		patient: patient,
	}
	halt.Check(e.run(t, &result))
	return result, e
}

// end ends the program of an attempt.
func (j *job) end() <-chan session.Remains {
	if ender, isReal := j.session.(session.Ender); isReal {
		return ender.End()
	}
	remains := make(chan session.Remains, 1)
	remains <- session.Remains{Stderr: j.session.Stop()}
	return remains
}

func (j *job) close() {
	j.session.Stop() // a test that came to no verdict has nothing to tell
	if ender, isReal := j.session.(session.Ender); isReal {
		j.results.addServer(ender.EndAll())
	}
	j.session.Close()
	j.ending.Wait()
}
