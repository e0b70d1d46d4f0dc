// Package add has algebraic decision diagrams (Bahar et al., ICCAD 1993): functions from assignments to
// natural numbers, in which equal parts are stored once.
//
// Each diagram owns its nodes and never changes. So the collector frees it, and goroutines can share it.
package add

import (
	"math/big"
	"slices"
	"unsafe"
)

// A Level stands for a variable. Levels are numbered from 0, and increase along each path.
type Level int32

// A Literal says that the variable of a level has a value.
type Literal struct {
	Level Level
	Value bool
}

// A value is the digits of a natural number. Zero has none.
type value []big.Word

// A ref is the index of a node or, if it is negative, the complement of the index of a leaf.
type ref int32

// zero is the first leaf of every diagram.
const zero = ^ref(0)

func (r ref) isLeaf() bool { return r < 0 }

type node struct {
	level     Level
	low, high ref // for the variable being false, and true; they differ
}

// leaves holds values, all in one slice.
type leaves struct {
	words  []big.Word
	starts []int32 // by leaf, and one more for the end of the last
}

func (l *leaves) value(leaf ref) value { return l.words[l.starts[^leaf]:l.starts[^leaf+1]] }

// A Diagram is reduced and ordered.
type Diagram struct {
	nodes []node
	leaves
	root    ref
	support []Level
}

// Support returns the levels that d depends on, in ascending order. The caller must not change it.
func (d *Diagram) Support() []Level { return d.support }

// DependsOn reports whether a level is in the support of d.
func (d *Diagram) DependsOn(level Level) bool {
	_, found := slices.BinarySearch(d.support, level)
	return found
}

// Constant returns the value of a diagram with no support.
func (d *Diagram) Constant() *big.Int { return new(big.Int).SetBits(slices.Clone(d.value(d.root))) }

// At makes view the value of d for an assignment, which is by level, and returns it. It shares its digits with d, so
// it must only be read.
func (d *Diagram) At(values []bool, view *big.Int) *big.Int {
	r := d.root
	for !r.isLeaf() {
		n := d.nodes[r]
		r = n.low
		if values[n.level] {
			r = n.high
		}
	}
	return view.SetBits(slices.Clip(d.value(r)))
}

// Nodes returns the number of nodes, without the leaves.
func (d *Diagram) Nodes() int { return len(d.nodes) }

// Bytes returns about how much memory d takes.
func (d *Diagram) Bytes() int {
	const (
		nodeBytes  = int(unsafe.Sizeof(node{}))
		wordBytes  = int(unsafe.Sizeof(big.Word(0)))
		startBytes = int(unsafe.Sizeof(int32(0)))
	)
	return len(d.nodes)*nodeBytes + len(d.words)*wordBytes + len(d.starts)*startBytes
}

// top returns r as a node. A leaf is one whose level lies below all others.
func (d *Diagram) top(r ref) node {
	const leafLevel = 1<<31 - 1
	if r.isLeaf() {
		return node{level: leafLevel, low: r, high: r}
	}
	return d.nodes[r]
}
