package mealy

import (
	"cmp"
	"slices"
)

// An adaptive distinguishing sequence chooses each further word by the answers so far. It goes on while
// the states that the machine may be in can be separated. Where an input has led two of them to one
// state, another sequence starts afresh for those that the first has left together.

// A track is a state, and where the inputs so far have led it.
type track struct{ origin, at State }

// Identifiers returns harmonised identifiers, by state: any two states that are not equivalent answer
// some word differently which starts one of the words of each. A state's words are its ways through
// adaptive distinguishing sequences. It has at least one, which is empty if all states are equivalent.
func (t *Tree) Identifiers() [][]Word {
	words := make([][]Word, len(t.machine))
	// A task is tracks that have all given the same answers to the word.
	type task struct {
		tracks []track
		word   Word
	}
	all := make([]track, len(t.machine))
	for s := range State(len(all)) {
		all[s] = track{origin: s, at: s}
	}
	for tasks := []task{{tracks: all}}; len(tasks) > 0; tasks = tasks[1:] {
		tracks, word := tasks[0].tracks, tasks[0].word
		if more := t.separatorOf(tracks); more != nil {
			for _, group := range t.apply(more, tracks) {
				t.meter(len(word))
				tasks = append(tasks, task{group, slices.Concat(word, more)})
			}
			continue
		}
		for i, each := range tracks {
			words[each.origin] = append(words[each.origin], word)
			tracks[i].at = each.origin
		}
		if t.separatorOf(tracks) != nil {
			tasks = append(tasks, task{tracks: tracks})
		}
	}
	return words
}

func (t *Tree) separatorOf(tracks []track) Word {
	states := make([]State, len(tracks))
	for i, each := range tracks {
		states[i] = each.at
	}
	return t.Separator(states...)
}

// apply moves the tracks along a word, in place, and groups them by their answers.
func (t *Tree) apply(w Word, tracks []track) [][]track {
	t.meter(len(w) * len(tracks))
	groups := [][]track{tracks}
	for _, input := range w {
		answer := func(each track) Answer { return t.machine[each.at][input].Answer }
		var finer [][]track
		for _, group := range groups {
			slices.SortStableFunc(group, func(a, b track) int { return cmp.Compare(answer(a), answer(b)) })
			start := 0
			for i := range group {
				if i+1 == len(group) || answer(group[i+1]) != answer(group[i]) {
					finer = append(finer, group[start:i+1])
					start = i + 1
				}
			}
		}
		groups = finer
		for i, each := range tracks {
			tracks[i].at = t.machine[each.at][input].To
		}
	}
	return groups
}
