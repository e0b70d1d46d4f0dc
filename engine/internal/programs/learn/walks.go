package learn

import (
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"spinal/engine/internal/halt"
)

// The conformance test looks only a few inputs past the states of the hypothesis. A counter that goes wrong on its
// seventh input passes it as a machine of one state. So a hypothesis is final only once it has also given the
// answers of some long random walks.

const (
	// Unless their number is given, the walks of a hypothesis end after walkInputs inputs, or after walkTime.
	walkInputs = 1000
	walkTime   = 5 * time.Second
	// Each walk is half as long again as the one before. After longestWalk they start again from shortestWalk.
	shortestWalk = 8
	longestWalk  = 1000
	// The walks also end after maxKnownWalks in a row that have been sent before: a specification without loops
	// may have no other.
	maxKnownWalks = 100
	// A step with no way back, such as closing a connection, is drawn again up to redraws times, and the walk ends
	// lastSteps after it. Otherwise most of a long walk would be spent where nothing happens any more.
	redraws   = 3
	lastSteps = 6
)

// habits has, for one walk after another, how likely it is to leave a state as it did the last time. That goes round
// a loop again and again, as it takes to fill a buffer or to use up the tries for a password.
var habits = [...]float64{0.9, 0, 0.5}

// DefaultWalks stands for as many walks as fit into 1,000 inputs and 5 s.
const DefaultWalks = -1

// Walks says how much to walk.
type Walks struct {
	// Count is their number, or DefaultWalks.
	Count int
	Seed  uint64
}

// A walker draws words that a hypothesis takes.
type walker struct {
	machine *Machine
	random  *rand.Rand
	access  []Word
	// inputs has those that each state takes, and sources the states that lead to it.
	inputs  [][]Input
	sources [][]state
	// drawn counts the walks, and length is that of the next.
	drawn, length int
}

func newWalker(m *Machine, random *rand.Rand) *walker {
	w := &walker{
		machine: m,
		random:  random,
		access:  m.access(),
		inputs:  make([][]Input, m.States()),
		sources: make([][]state, m.States()),
		length:  shortestWalk,
	}
	for from := range state(m.States()) {
		for input, s := range m.transitions(from) {
			w.inputs[from] = append(w.inputs[from], input)
			if s.to != stopped {
				w.sources[s.to] = append(w.sources[s.to], from)
			}
		}
	}
	return w
}

// next returns a walk that goes straight to a random state, so that deep ones get their share, and then on at random.
func (w *walker) next() Word {
	start := state(w.random.IntN(w.machine.States()))
	leadsBack := w.reaching(start)
	habit := habits[w.drawn%len(habits)]
	taken := map[state]Input{}
	word := slices.Clone(w.access[start])
	length := len(word) + w.length
	for at := start; len(word) < length && at != stopped && len(w.inputs[at]) > 0; {
		input, isBack := taken[at]
		if !isBack || w.random.Float64() >= habit {
			input = w.draw(at, leadsBack)
		}
		taken[at] = input
		word = append(word, input)
		at = w.machine.step(at, input).to
		if at != stopped && !leadsBack[at] {
			length = min(length, len(word)+lastSteps)
		}
	}
	w.drawn++
	w.length += w.length / 2
	if w.length > longestWalk {
		w.length = shortestWalk
	}
	return word
}

// reaching says for each state whether some word leads from it to the goal.
func (w *walker) reaching(goal state) []bool {
	reaches := make([]bool, w.machine.States())
	reaches[goal] = true
	for queue := []state{goal}; len(queue) > 0; queue = queue[1:] {
		for _, from := range w.sources[queue[0]] {
			if !reaches[from] {
				reaches[from] = true
				queue = append(queue, from)
			}
		}
	}
	return reaches
}

func (w *walker) draw(from state, leadsBack []bool) (input Input) {
	for range 1 + redraws {
		input = w.inputs[from][w.random.IntN(len(w.inputs[from]))]
		if to := w.machine.step(from, input).to; to != stopped && leadsBack[to] {
			break
		}
	}
	return input
}

// passesWalks reports whether the hypothesis gives the answers of its walks. One that it does not is in the tree.
func (l *Learner) passesWalks() bool {
	if l.current.States() == 0 || l.Walks.Count == 0 {
		return true
	}
	w := newWalker(l.current, l.random)
	b := &batch{hypothesis: l.current, kind: walking}
	if l.Walks.Count != DefaultWalks {
		for range l.Walks.Count {
			halt.Poll(l.ctx)
			b.runs = append(b.runs, w.next())
		}
	} else {
		b.runs = l.unknownWalks(w)
		b.until = time.Now().Add(walkTime)
	}
	return l.passes(b)
}

// unknownWalks returns walks of walkInputs inputs in all, leaving out those whose answers are known.
func (l *Learner) unknownWalks(w *walker) (walks []Word) {
	planned := tree{{parent: noNode, firstChild: noNode, sibling: noNode}}
	for left, known := walkInputs, 0; left > 0 && known < maxKnownWalks; known++ {
		word := w.next()
		firstNew := sort.Search(len(word), func(i int) bool {
			return l.tree.follow(word[:i+1]) == noNode && !planned.has(word[:i+1])
		})
		if firstNew == len(word) {
			continue
		}
		// The last is cut short, but not to what is known.
		word = word[:min(len(word), max(left, firstNew+1))]
		planned.addWord(word)
		walks = append(walks, word)
		left -= len(word)
		known = 0
	}
	return walks
}
