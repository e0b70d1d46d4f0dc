package runner

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"

	"spinal/models"
)

// A TestID names a test in every run that has it. It depends on the whole product and the planned trace alone, and for
// a walk on its random choices too.
type TestID string

// A hasher takes texts, and tells "ab", "c" from "a", "bc". Records keep its results, so they must never change.
type hasher []byte

func (h hasher) number(n uint64) hasher { return binary.AppendUvarint(h, n) }

func (h hasher) text(text string) hasher { return append(h.number(uint64(len(text))), text...) }

// product takes the features in any order.
func (h hasher) product(product models.Product) hasher {
	h = h.number(uint64(len(product)))
	for _, name := range slices.Sorted(slices.Values(product)) {
		h = h.text(string(name))
	}
	return h
}

func (h hasher) trace(trace models.Trace) hasher {
	h = h.number(uint64(len(trace)))
	for _, action := range trace {
		h = h.number(uint64(action.Kind)).text(action.Name)
	}
	return h
}

// sum returns 64 bits as hexadecimal digits.
func (h hasher) sum() string {
	const size = 8
	sum := sha256.Sum256(h)
	return hex.EncodeToString(sum[:size])
}

// A productKey stands for a whole product, which may have thousands of features.
type productKey string

func keyOf(whole models.Product) productKey { return productKey(hasher{}.product(whole).sum()) }

func (k productKey) idOf(t test) TestID {
	h := make(hasher, 0, 256).text(string(k)).trace(t.trace)
	if t.isWalk {
		h = h.number(t.seed).number(uint64(t.randomSteps))
	}
	return TestID(h.sum())
}
