package kparse

import (
	"slices"

	"spinal/internal/kconfig"
)

// The entries that follow a config and depend on it hang below it in the menus:
//
//	config NET
//	config IPV4
//		depends on NET
//
// That is only for show, except in a classic choice. There, what hangs below a member is no member itself.

// nested returns the entries with each below the one that it belongs to. An "if", and a config without a prompt,
// keep no children: those follow in their place.
func nested(entries []*kconfig.Entry) (result []*kconfig.Entry) {
	for len(entries) > 0 {
		result, entries = appendNested(result, entries)
	}
	return result
}

// appendNested appends the first of the entries with what belongs to it, and returns the entries that are left.
func appendNested(result, entries []*kconfig.Entry) (_, left []*kconfig.Entry) {
	e, left := entries[0], entries[1:]
	e.Children = nested(e.Children)
	if e.Kind == kconfig.IfEntry {
		return append(result, e.Children...), left
	}
	result = append(result, e)
	for e.Kind == kconfig.ConfigEntry && len(left) > 0 && hangsBelow(left[0], e) {
		if len(e.Definition.Prompts) > 0 {
			e.Children, left = appendNested(e.Children, left)
		} else {
			result, left = appendNested(result, left)
		}
	}
	return result, left
}

// hangsBelow reports whether an entry needs the symbol of the parent, or mentions it and needs all that the parent
// does.
func hangsBelow(e, parent *kconfig.Entry) bool {
	s := parent.Definition.Symbol
	var room [16]*kconfig.Expr
	needs := appendNeeds(room[:0], e)
	switch {
	case !slices.ContainsFunc(needs, func(need *kconfig.Expr) bool { return mentions(need, s) }):
		return false
	case slices.ContainsFunc(needs, func(need *kconfig.Expr) bool { return asksFor(need, s) }):
		return true
	case len(parent.Definition.Prompts) == 0:
		return true
	}
	own := map[string]bool{kconfig.Always.String(): true}
	for _, need := range needs {
		own[need.String()] = true
	}
	return !slices.ContainsFunc(appendNeeds(nil, parent), func(need *kconfig.Expr) bool { return !own[need.String()] })
}

// appendNeeds appends the expressions that must all hold for an entry to be visible.
func appendNeeds(needs []*kconfig.Expr, e *kconfig.Entry) []*kconfig.Expr {
	if e.Definition == nil {
		return e.Heading.Depends.AppendConjuncts(needs)
	}
	return e.Definition.AppendNeeds(needs)
}

func mentions(e *kconfig.Expr, s *kconfig.Symbol) bool {
	for leaf := range e.Leaves() {
		if leaf.Symbol == s || leaf.Other == s {
			return true
		}
	}
	return false
}

// asksFor reports whether e is "S", "S = y", "S = m" or "S != n".
func asksFor(e *kconfig.Expr, s *kconfig.Symbol) bool {
	switch {
	case e.Symbol != s:
		return false
	case e.Op == kconfig.OpSymbol:
		return true
	case e.Relation == kconfig.Equal:
		return e.Other == kconfig.Y || e.Other == kconfig.M
	}
	return e.Relation == kconfig.Unequal && e.Other == kconfig.N
}
