package halt

import (
	"errors"
	"iter"
)

// Several searches take turns on one goroutine. Each is written as plain code that counts its steps as it goes, and
// runs as a coroutine: when its turn is over it is paused where it stands, and later goes on from there. A step is
// about the work of following one transition. Since nothing looks at a clock, the turns are the same in every run.

// A Pace counts the steps of one analysis. Its zero value is ready to use, and never pauses outside a [Search].
type Pace struct {
	// Steps is how many have been made, and States how many states have been visited.
	Steps, States int

	running *Search // nil between turns
	// The present turn began when Steps was start, and ends when it reaches end.
	// A search inside a step of its own is let run until latest.
	start, end, latest int
	// beforePause is nil, or waits for the work that the running search has given to another goroutine.
	beforePause func()
}

// Step counts steps at a point where the search has left everything in order, and may pause it there.
func (p *Pace) Step(steps int) {
	p.Steps += steps
	if p.running != nil && p.Steps >= p.end {
		p.pause(false)
	}
}

// StepInside is like Step in the middle of an operation on something that other searches may share, such as an
// automaton. It pauses only a search that has overrun its turn by far. See [Search.IsInside].
func (p *Pace) StepInside(steps int) {
	p.Steps += steps
	if p.running != nil && p.Steps >= p.latest {
		p.pause(true)
	}
}

// OwnSteps returns how many steps the running search has made, or outside any, how many have been made in all.
func (p *Pace) OwnSteps() int {
	if p.running == nil {
		return p.Steps
	}
	return p.running.Steps + p.Steps - p.start
}

// Wait gives up the rest of the turn.
func (p *Pace) Wait() { p.Step(max(0, p.end-p.Steps)) }

// Guarded runs work, and calls beforePause if that is about to be paused.
func (p *Pace) Guarded(work, beforePause func()) {
	p.beforePause = beforePause
	defer func() { p.beforePause = nil }()
	work()
}

var errStopped = errors.New("the search has been stopped")

func (p *Pace) pause(inside bool) {
	if p.beforePause != nil {
		p.beforePause()
		p.beforePause = nil
	}
	if !p.running.yield(inside) {
		Check(errStopped)
	}
}

// A Search is work that can be advanced by some steps, and resumed.
type Search struct {
	// Steps is how many it has made.
	Steps int
	// IsInside says that it was paused by [Pace.StepInside]. Whatever it shares must not be used until it has gone on.
	IsInside bool
	// IsOver says that it has run to its end, or has been stopped.
	IsOver bool

	pace   *Pace
	resume func() (inside, paused bool)
	stop   func()
	yield  func(inside bool) (goesOn bool)
}

// Start returns the search that does the work. It must be advanced to its end, or stopped.
func (p *Pace) Start(work func()) *Search {
	s := &Search{pace: p}
	s.resume, s.stop = iter.Pull(func(yield func(bool) bool) {
		s.yield = yield
		if err := Try(work); !errors.Is(err, errStopped) {
			Check(err)
		}
	})
	return s
}

// Advance gives the search a turn of about the given number of steps. It may overrun that by some more, to come to a
// point where it leaves everything in order. If its work is abandoned, so is the caller's.
func (s *Search) Advance(steps, overrun int) {
	p := s.pace
	p.start = p.Steps
	p.running = s
	p.end = p.start + steps
	p.latest = p.end + overrun
	defer func() { p.running = nil }()

	inside, paused := s.resume()
	s.Steps += p.Steps - p.start
	s.IsInside = inside
	s.IsOver = !paused
}

// Stop ends the search where it stands, and lets go of its memory.
func (s *Search) Stop() {
	s.stop()
	s.IsOver = true
}
