package learn

import "slices"

// A hurry assumes silence where the specification allows nothing else, and [Anything] always allows more. There the
// learner's own foresight takes its place: once an answer is the one that the hypothesis gives, or that the tree has,
// silence is assumed after it.
//
// A hypothesis is often wrong, and the program may then have said more than was waited for. So a hurried run with any
// answer that was not foreseen counts for nothing, and is run again patiently.

// foresee returns the answers that a query is expected to get, from the greeting on and as far as they are known.
func (j *job) foresee(q query) (answers []Answer) {
	if j.spec.anywhere == nil || !j.hurries(q) {
		return nil
	}
	if m := q.hypothesis; m != nil {
		answers = append(answers, m.greeting)
		at := m.initial()
		for _, input := range q.word {
			next := m.step(at, input)
			answers = append(answers, next.answer)
			at = next.to
		}
		return answers
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if len(j.tree) == 0 {
		return nil
	}
	at := root
	answers = append(answers, j.tree[at].answer)
	for _, input := range q.word {
		at = j.tree.child(at, input)
		if at == noNode {
			break
		}
		answers = append(answers, j.tree[at].answer)
	}
	return answers
}

// hasForeseenAnswer reports whether the last exchange has had all the outputs that were foreseen.
func (j *job) hasForeseenAnswer() bool {
	i := len(j.run) - 1
	return i < len(j.foreseen) && max(j.last().answer, silence) == j.foreseen[i]
}

// isAsForeseen reports whether the run has had no other answer than those.
func (j *job) isAsForeseen() bool {
	both := min(len(j.run), len(j.foreseen))
	isIts := func(e exchange, answer Answer) bool { return e.answer == answer }
	return slices.EqualFunc(j.run[:both], j.foreseen[:both], isIts)
}
