// Package digest identifies a model by a hash of what it says.
//
// Saved plans and records hold digests, so the same model must get the same one in every release. Whatever is added
// to the models later may go into the hash only where a model uses it.
package digest

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"strconv"

	"spinal/internal/network"
	"spinal/models"
)

// size is the number of bytes that are kept of the hash. They tell versions apart, and are no defence against forgery.
const size = 8

// An encoder writes a model so that no other gives the same bytes: each list and text starts with its length.
type encoder struct {
	out *bufio.Writer
	// states and helpers are numbered as they are met.
	states  map[models.StateID]int
	helpers map[*models.Formula]int
}

// Of returns the digest of a model.
func Of(b *models.Behaviour) models.Digest {
	hash := sha256.New()
	e := &encoder{out: bufio.NewWriter(hash), states: map[models.StateID]int{}, helpers: map[*models.Formula]int{}}
	e.featureModel(b.Features)
	list(e, b.Constraints, e.constraint)
	list(e, b.Declared, e.action)
	if n := network.Of(b); e.truth(n != nil) {
		e.network(n)
	} else {
		e.state(b.Initial)
		list(e, b.Transitions, e.transition)
	}
	_ = e.out.Flush() // a hash takes all that it is given
	return models.Digest(hex.EncodeToString(hash.Sum(nil)[:size]))
}

func numbers[N ~uint8 | ~int | ~int32 | ~int64](e *encoder, values ...N) {
	for _, n := range values {
		_, _ = e.out.Write(binary.AppendVarint(e.out.AvailableBuffer(), int64(n)))
	}
}

func list[T any](e *encoder, elements []T, write func(T)) {
	numbers(e, len(elements))
	for _, element := range elements {
		write(element)
	}
}

// truth writes a value and returns it.
func (e *encoder) truth(holds bool) bool {
	e.text(strconv.FormatBool(holds))
	return holds
}

func (e *encoder) text(s string) {
	numbers(e, len(s))
	_, _ = e.out.WriteString(s)
}

func (e *encoder) state(s models.StateID) {
	if _, isKnown := e.states[s]; !isKnown {
		e.states[s] = len(e.states)
	}
	numbers(e, e.states[s])
}

func (e *encoder) action(a models.Action) { e.text(a.String()) }

func (e *encoder) transition(t models.Transition) {
	e.state(t.From)
	e.state(t.To)
	e.action(t.Action)
	e.formula(t.Guard)
}
