package iofts

import (
	"regexp"
	"sync"

	"spinal/models"
)

// WriteRows is [Write], but a transition of a flat model shares its line with the outputs that are sure to follow it:
//
//	s0 -> s1 : ?login !status(200) !token [auth]
//
// The file has the same traces, without the states within those rows.
func WriteRows(b *models.Behaviour, dir string) []byte {
	if b.Network != nil {
		return Write(b, dir)
	}
	out := appendStates(header(b, dir), b)
	onward := onwardOutputs(b)
	previous := models.StateID(-1)
	for _, t := range b.Transitions {
		if onward[t.From] != nil {
			continue
		}
		if t.From != previous {
			out = append(out, '\n')
		}
		previous = t.From
		row := spellCall(t.Action)
		for next := onward[t.To]; next != nil; next = onward[t.To] {
			row += " " + spellCall(next.Action)
			t.To = next.To
		}
		out = appendLine(out, b, t, row)
	}
	return appendRequirements(out, b)
}

// onwardOutputs returns, for each state within a row, the output that leaves it. Such a state is not initial, has that
// one transition, without a guard, and is on no loop of such states.
func onwardOutputs(b *models.Behaviour) []*models.Transition {
	onward := make([]*models.Transition, len(b.States))
	leaving := make([]int, len(b.States))
	for i, t := range b.Transitions {
		leaving[t.From]++
		onward[t.From] = nil
		if leaving[t.From] == 1 && t.From != b.Initial && t.Action.Kind == models.Output && t.Guard.Op == models.OpTrue {
			onward[t.From] = &b.Transitions[i]
		}
	}
	// Each search marks the states on its way with its number. One that meets its own mark has gone round a loop.
	marks := make([]int, len(b.States))
	for start := range onward {
		at := models.StateID(start)
		for onward[at] != nil && marks[at] == 0 {
			marks[at] = start + 1
			at = onward[at].To
		}
		if marks[at] == start+1 {
			onward[at] = nil
		}
	}
	return onward
}

// numericCall matches a name whose arguments are numbers that read back as they are spelt.
var numericCall = sync.OnceValue(func() *regexp.Regexp {
	const number = `(?:0|-?[1-9]\d{0,8})`
	return regexp.MustCompile(`^([^()]+)(\(` + number + `(?:,` + number + `)*\))$`)
})

// spellCall spells !"status(200)" as !status(200). Other arguments would have to be declared, and keep their quotes.
func spellCall(action models.Action) string {
	match := numericCall().FindStringSubmatch(action.Name)
	if match == nil {
		return action.Quoted()
	}
	action.Name = match[1]
	return action.Quoted() + match[2]
}
