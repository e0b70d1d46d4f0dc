package harness

import (
	"strings"

	"spinal/internal/network"
	"spinal/models"
)

// SplitName returns the name of an action without its arguments, and those: "set(k,1)" is "set" with "k" and "1".
func SplitName(name string) (base string, arguments []string) {
	base, rest, opened := strings.Cut(name, "(")
	list, closed := strings.CutSuffix(rest, ")")
	if !opened || !closed {
		return name, nil
	}
	return base, strings.Split(list, ",")
}

// JoinName is the reverse of [SplitName].
func JoinName(base string, arguments []string) string {
	if len(arguments) == 0 {
		return base
	}
	return base + "(" + strings.Join(arguments, ",") + ")"
}

// Names returns the name of each action of one kind that a model has, and also that without its arguments.
func Names(b *models.Behaviour, kind models.ActionKind) map[string]bool {
	names := map[string]bool{}
	add := func(action models.Action) {
		if action.Kind == kind {
			base, _ := SplitName(action.Name)
			names[action.Name] = true
			names[base] = true
		}
	}
	for _, t := range b.Transitions {
		add(t.Action)
	}
	for _, action := range b.Declared {
		add(action)
	}
	if n := network.Of(b); n != nil { // a transition has only the first action of its row
		for _, rule := range n.Rules {
			for _, action := range rule.Actions {
				add(action.Action)
			}
		}
	}
	return names
}
