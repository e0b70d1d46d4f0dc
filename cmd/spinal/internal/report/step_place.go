package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/internal/network"
	"spinal/models"
)

// These keep a place on about one screen. The JSON has every action, and the dialogue takes every one by its name.
const (
	maxShownStates = 10
	// maxShownOfStem is for the actions that differ only in their arguments.
	maxShownOfStem = 8
	// maxShownOfKind is for the inputs, and again for the outputs.
	maxShownOfKind = 30
	// maxBindingLines is how many lines the components and variables that all states share may fill.
	maxBindingLines = 4
)

// printPlace shows who has a trace, where they are, and what can come next. It returns the sets that it has named
// for the trace and the actions.
func (p Printer) printPlace(place *engine.Place, isNumbered bool) []engine.Products {
	products := words.Products(place.Products.Formula())
	if len(place.Trace) == 0 {
		p.printf("At the start, for %s\n", products)
	} else {
		p.printf("After  %s  for %s\n", place.Trace, products)
	}
	p.printStates(place)
	return append([]engine.Products{place.Products}, p.printNext(place, isNumbered)...)
}

// onlyFor names the products of a state or an action, unless they are all that have the trace.
func onlyFor(place *engine.Place, products engine.Products) string {
	if products == place.Products {
		return ""
	}
	return "\tfor " + words.Products(products.Formula())
}

func (p Printer) printStates(place *engine.Place) {
	states := place.States[:min(len(place.States), maxShownStates)]
	if place.StateCount == 1 {
		p.printf("\nState\n")
	} else {
		p.printf("\n%s\n", words.Count(place.StateCount, "state"))
	}
	var shared []models.Binding
	isShared := make([]bool, len(states[0].Bindings))
	for i, binding := range states[0].Bindings {
		isShared[i] = !slices.ContainsFunc(states, func(s engine.PlaceState) bool { return s.Bindings[i] != binding })
		if isShared[i] {
			shared = append(shared, binding)
		}
	}
	if len(states) == 1 && len(shared) > 0 {
		p.printBindings("  ", shared)
		return
	}
	var rows []string
	for _, state := range states {
		rows = append(rows, "  "+distinguish(state, isShared)+onlyFor(place, state.Products))
	}
	p.printRows(rows)
	if len(shared) > 0 {
		p.printBindings("  each with  ", shared)
	}
	if more := place.StateCount - len(states); more > 0 {
		p.printf("  and %s\n", words.Count(more, "more state"))
	}
}

// distinguish returns the name of a state, or in a network the components and variables that the states do not share.
func distinguish(state engine.PlaceState, isShared []bool) string {
	if len(state.Bindings) == 0 {
		return models.Quote(state.Name)
	}
	var own []models.Binding
	for i, binding := range state.Bindings {
		if !isShared[i] {
			own = append(own, binding)
		}
	}
	if len(own) == 0 {
		return "within a row" // of one line, for different values of its "for"
	}
	all := strings.Join(each(own, printableBinding), " ")
	changed := changedOf(own)
	switch {
	case len(all) <= stateWidth:
		return all
	case len(changed) == 0:
		return "as at the start"
	}
	return words.List(changed, " ", stateWidth)
}

func changedOf(bindings []models.Binding) (changed []string) {
	for _, binding := range bindings {
		if binding.Changed {
			changed = append(changed, printableBinding(binding))
		}
	}
	return changed
}

// printBindings shows components and variables on a few lines. Of more than fit, it shows those that have changed.
func (p Printer) printBindings(lead string, bindings []models.Binding) {
	width := stateWidth - len(lead)
	lines := fill(each(bindings, printableBinding), width)
	if len(lines) > maxBindingLines {
		changed := changedOf(bindings)
		lines = fill(changed, width)
		switch {
		case len(lines) > maxBindingLines:
			more := len(slices.Concat(lines[maxBindingLines:]...))
			lines = append(lines[:maxBindingLines], []string{"and", words.Count(more, "more change")})
		case len(changed) == 0:
			lines = [][]string{{words.Int(len(bindings)), "components and variables as at the start"}}
		case len(changed) < len(bindings):
			lines = append(lines, []string{"and otherwise as at the start"})
		}
	}
	for _, line := range lines {
		p.printf("%s%s\n", lead, strings.Join(line, " "))
		lead = strings.Repeat(" ", len(lead))
	}
}

// fill divides items among lines of a width.
func fill(items []string, width int) (lines [][]string) {
	used := 0
	for _, item := range items {
		if len(lines) == 0 || used+len(item) > width {
			lines = append(lines, nil)
			used = 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], item)
		used += len(item) + len(" ")
	}
	return lines
}

// printNext returns the sets of the actions that it shows.
func (p Printer) printNext(place *engine.Place, isNumbered bool) (shown []engine.Products) {
	if len(place.Next) == 0 {
		p.printf("\nNothing can come next, not even delta: the silent steps go on for ever.\n")
		return nil
	}
	p.printf("\nNext\n")
	var rows []string
	var leftOut []models.Action
	ofStem := map[string]int{}
	ofKind := map[models.ActionKind]int{}
	for i, next := range place.Next {
		action, stem := next.Action, network.Stem(next.Action.String())
		if ofStem[stem] == maxShownOfStem || ofKind[action.Kind] == maxShownOfKind {
			leftOut = append(leftOut, action)
			continue
		}
		ofStem[stem]++
		ofKind[action.Kind]++
		row := "  " + action.Typed() + onlyFor(place, next.Products)
		if isNumbered {
			row = fmt.Sprintf("  %*d%s", len(fmt.Sprint(len(place.Next))), i+1, row)
		}
		rows = append(rows, row)
		shown = append(shown, next.Products)
	}
	p.printRows(rows)
	if len(leftOut) > 0 {
		p.printf("  and also  %s\n", words.Actions(leftOut, listWidth))
	}
	return shown
}

// printRows aligns what follows a tab. Unlike a table, it does so across the rows that have none.
func (p Printer) printRows(rows []string) {
	const widest = 40 // a longer one would push the second column of all others too far
	width := 0
	for _, row := range rows {
		first, _, _ := strings.Cut(row, "\t")
		if length := utf8.RuneCountInString(first); length <= widest {
			width = max(width, length)
		}
	}
	for _, row := range rows {
		if first, second, hasSecond := strings.Cut(row, "\t"); hasSecond {
			row = fmt.Sprintf("%-*s  %s", width, first, second)
		}
		p.printf("%s\n", row)
	}
}
