package protocol

import (
	"cmp"
	"encoding/binary"
	"slices"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// The outputs of one client come in order, but nothing says in which order those of two clients were written. So any
// merge of them that the specification allows will do.
//
// Which one that is can depend on outputs that have not arrived. Suppose the specification has the two rows
//
//	!x(a) !y(b)
//	!y(b) !x(a) !z(a)
//
// and x(a) comes first. Taking it at once would fail a server that goes on with y(b) and z(a). So where more than one
// client may speak, all is read up to the silence, and the merges are searched.

// nextSpeaker returns the client whose pending output is to be observed next. Some client has one.
func (c *clients) nextSpeaker() (*client, error) {
	state := c.spec()
	knowsOrder := func() bool { return c.knowsOrder(state) }
	err := c.gather(func() bool { return knowsOrder() || c.hurries() && c.lacksQuestion(state) })
	if err == nil && (c.quiet || c.hurries()) && c.lacksQuestion(state) {
		err = cmp.Or(c.takeQuestions(), c.gather(knowsOrder))
	}
	if err != nil {
		return nil, err
	}
	best, err := c.bestMerge(state)
	return c.all[best.first], err
}

// lacksQuestion reports whether a client has a question, and the whole lines lead to no silence without it. It may then
// have to come before some of them.
func (c *clients) lacksQuestion(state session.SpecState) bool {
	if state == nil || !c.anyQuestion() {
		return false
	}
	best, err := c.bestMerge(state)
	return err == nil && !allowsSilence(best.end)
}

// knowsOrder reports whether no further output could change which comes next.
func (c *clients) knowsOrder(state session.SpecState) bool {
	if state == nil {
		return false
	}
	var speakers []*client
	for _, output := range state.Allowed() {
		if from := c.clientOf(output); from != nil && !slices.Contains(speakers, from) {
			speakers = append(speakers, from)
		}
	}
	if len(speakers) == 0 || len(speakers) == 1 && speakers[0].hasPending() {
		return true
	}
	if !c.hurries() {
		return false
	}
	best, err := c.bestMerge(state)
	return err == nil && allowsOnlySilence(best.end)
}

func (c *clients) bestMerge(state session.SpecState) (merge, error) {
	queues := make([][]models.Action, len(c.all))
	for i, from := range c.all {
		queues[i] = from.pending
	}
	return bestMerge(state, queues)
}

func allowsOnlySilence(state session.SpecState) bool {
	return state != nil && slices.Equal(state.Allowed(), []models.Action{models.Delta()})
}

// A merge is an order for the outputs in some queues.
type merge struct {
	// first is the queue that it starts with.
	first int
	// allowed is how many of the outputs the specification allows in that order, and one more if it then allows silence
	// after all of them.
	allowed int
	// end is where all of them lead, or nil.
	end session.SpecState
}

// maxMergeSteps bounds a search among the merges.
const maxMergeSteps = 200_000

var errTooManyMerges = &session.Refusal{Reason: "the outputs of the clients have too many orders to try"}

// bestMerge returns one that the specification allows for longest. Of two such it prefers the one whose first output
// the state lists first. Without a specification the first queue that is not empty goes first.
func bestMerge(state session.SpecState, queues [][]models.Action) (merge, error) {
	s := mergeSearch{queues: slices.Clone(queues), known: map[mergePlace]merge{}}
	if state == nil {
		return merge{first: s.firstWithOutputs()}, nil
	}
	best := s.from(state)
	if len(s.known) > maxMergeSteps {
		return merge{}, errTooManyMerges
	}
	return best, nil
}

type mergeSearch struct {
	// queues has what is left of each.
	queues [][]models.Action
	known  map[mergePlace]merge
}

type mergePlace struct {
	state session.SpecState
	// lengths are those of the queues, packed.
	lengths string
}

func (s *mergeSearch) firstWithOutputs() int {
	return slices.IndexFunc(s.queues, func(queue []models.Action) bool { return len(queue) > 0 })
}

// from returns the best merge of what is left.
func (s *mergeSearch) from(state session.SpecState) merge {
	var lengths []byte
	left := 0
	for _, queue := range s.queues {
		lengths = binary.AppendUvarint(lengths, uint64(len(queue)))
		left += len(queue)
	}
	if left == 0 && allowsSilence(state) {
		return merge{allowed: 1, end: state}
	}
	if left == 0 {
		return merge{end: state}
	}
	place := mergePlace{state, string(lengths)}
	if best, isKnown := s.known[place]; isKnown || len(s.known) > maxMergeSteps {
		return best
	}
	best := merge{first: s.firstWithOutputs()}
	for _, output := range state.Allowed() {
		i := slices.IndexFunc(s.queues, func(queue []models.Action) bool { return len(queue) > 0 && queue[0] == output })
		if i < 0 || best.allowed > left {
			continue
		}
		whole := s.queues[i]
		s.queues[i] = whole[1:]
		rest := s.from(state.After(output))
		s.queues[i] = whole
		if rest.allowed+1 > best.allowed {
			best = merge{first: i, allowed: rest.allowed + 1, end: rest.end}
		}
	}
	s.known[place] = best
	return best
}
