package reference

import (
	"context"
	"errors"

	"spinal/engine/internal/halt"
)

// pollEvery is how much work goes between two looks at the context: about a tenth of a millisecond.
const pollEvery = 10_000

var errSpent = errors.New("the effort is spent")

// A meter counts work, in units of about the time that it takes to look at one transition. It abandons the
// work at the end of its context, and with errSpent past its limit.
type meter struct {
	ctx             context.Context
	spent, nextPoll int
	limit           int // 0 if there is none
}

func (m *meter) spend(work int) {
	m.spent += work
	if m.limit > 0 && m.spent > m.limit {
		halt.Check(errSpent)
	}
	if m.spent >= m.nextPoll {
		m.nextPoll = m.spent + pollEvery
		halt.Poll(m.ctx)
	}
}
