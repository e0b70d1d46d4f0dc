package main

import (
	"math/big"

	"spinal/cmd/spinal/internal/limit"
	"spinal/engine"
	"spinal/models"
)

// A jsonObject is the answer of a command under --json. Each embeds limited.
type jsonObject interface{ isAnswer() }

// limited says which limit, if any, cut an answer short.
type limited struct {
	Limit limit.Kind `json:"limit,omitempty"`
}

func (limited) isAnswer() {}

func limitedBy(reached *limit.Reached) limited {
	if reached == nil {
		return limited{}
	}
	return limited{reached.Kind}
}

// onlyLimit is the answer of the commands that have nothing to say at a limit.
func onlyLimit(l limited) jsonObject { return l }

type setJSON struct {
	Count   *string `json:"count"`
	Formula *string `json:"formula"`
}

func decimal(n *big.Int) *string {
	if n == nil {
		return nil
	}
	return new(n.String())
}

func (c counts) json(p engine.Products) setJSON {
	set := setJSON{Count: decimal(c[p])}
	if f := p.Formula(); f != nil {
		set.Formula = new(f.String())
	}
	return set
}

type transitionJSON struct {
	From   models.StateName `json:"from"`
	Action models.Action    `json:"action"`
	To     models.StateName `json:"to"`
	Line   int              `json:"line,omitempty"`
}

func transitionOf(b *models.Behaviour, t models.Transition) transitionJSON {
	return transitionJSON{b.States[t.From], t.Action, b.States[t.To], t.Position.Line}
}

func transitionsOf(b *models.Behaviour, transitions []models.Transition) []transitionJSON {
	return each(transitions, func(t models.Transition) transitionJSON { return transitionOf(b, t) })
}

// each maps a list to one that is never nil, so that JSON has [] for it and not null.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func notNull[T any](list []T) []T { return append([]T{}, list...) }
