package learn

import (
	"math/bits"
	"slices"

	"spinal/engine/internal/halt"
)

// Without a specification any answer is allowed, and a program that numbers its answers has no finite model. So the
// different answers to each input are counted, up to a limit.
//
// L# would take very long to get there, since it tries every input in each new state. So whenever an input has had
// 4, 8, 16 and so on answers, the end of the word that led to the latest is repeated. If ?add ?add ?size has given
// the new answer !2, then ?add ?size ?add ?size ... shows in one run that there is no end to them.

const (
	// fewAnswers is the number of answers to one input from which it is looked into.
	fewAnswers = 4
	// The ends that are repeated are the whole word, and those of up to longestEnd inputs.
	longestEnd = 3
)

// A variety has the different answers that each input has had.
type variety struct {
	seen    map[inputAnswer]bool
	answers map[Input][]Answer
	// suspects has the nodes whose words are yet to be repeated.
	suspects []node
}

type inputAnswer struct {
	input  Input
	answer Answer
}

func newVariety() *variety {
	return &variety{seen: map[inputAnswer]bool{}, answers: map[Input][]Answer{}}
}

// countAnswers counts those of the nodes from the given one on, and abandons the work at the limit. It needs the mutex.
func (l *Learner) countAnswers(first node) {
	v := l.variety
	for n := max(first, root+1); int(n) < len(l.tree); n++ {
		key := inputAnswer{l.tree[n].input, l.tree[n].answer}
		if v.seen[key] {
			continue
		}
		v.seen[key] = true
		v.answers[key.input] = append(v.answers[key.input], key.answer)
		count := len(v.answers[key.input])
		if count > l.MaxAnswers {
			halt.Check(l.spec.vocabulary.tooManyAnswers(key.input, v.answers[key.input]))
		}
		if count >= fewAnswers && bits.OnesCount(uint(count)) == 1 {
			v.suspects = append(v.suspects, n)
		}
	}
}

// repeatSuspects repeats the ends of their words, for as long as that gives new answers.
func (l *Learner) repeatSuspects() {
	suspects := l.variety.suspects
	for _, n := range suspects {
		word := l.tree.word(n)
		for length := 1; length <= len(word); length++ {
			if length <= longestEnd || length == len(word) {
				l.repeat(word, word[len(word)-length:])
			}
		}
	}
	l.variety.suspects = nil // those that have been added since are of words that have just been repeated
}

// repeat sends a word and then its end, ever more often, unless the end's last input gets an answer twice.
func (l *Learner) repeat(word, end Word) {
	const growth = 4
	for times := 1; ; times = min(times*growth, l.MaxAnswers) {
		run := l.tree.run(l.ask(slices.Concat(word, slices.Repeat(end, times))))
		answers := map[Answer]bool{}
		for i := len(word); i < len(run); i += len(end) {
			answers[run[i].answer] = true
		}
		if len(answers) <= times {
			return
		}
	}
}
