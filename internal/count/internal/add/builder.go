package add

import (
	"context"
	"errors"
	"hash/maphash"
	"math/big"
	"slices"
	"unsafe"
)

// ErrTooLarge says that an operation needs more memory than its builder may use.
var ErrTooLarge = errors.New("the diagram is too large")

// stepsPerPoll is how often the limits are checked, about every millisecond.
const stepsPerPoll = 1 << 10

// A Builder makes diagrams. It keeps its buffers from one to the next, and is not safe for concurrent use.
// The error of an operation is [ErrTooLarge], or the cause of the builder's context.
type Builder struct {
	ctx      context.Context
	maxBytes int
	seed     maphash.Seed
	steps    int

	// These are kept to save allocations.
	x, y          big.Int // share their digits with leaves
	first, second big.Int // hold products

	// These belong to the operation under way.
	result      Diagram
	knownNodes  table // by children
	knownLeaves table // by the hash of the value
	computed    table // by the operands
	err         error // once it is set, no ref means anything
	inSupport   []bool
}

// NewBuilder returns a builder for levels 0 to levels-1. One operation may use about maxBytes, which must fit in
// 31 bits.
func NewBuilder(ctx context.Context, levels, maxBytes int) *Builder {
	return &Builder{
		ctx:       ctx,
		maxBytes:  maxBytes,
		seed:      maphash.MakeSeed(),
		inSupport: make([]bool, levels),
	}
}

// Steps returns a measure of all the work that b has done. It depends only on the operations.
func (b *Builder) Steps() int { return b.steps }

// begin starts an operation whose result will be about as large as the given diagram.
func (b *Builder) begin(like *Diagram) {
	b.result.nodes = b.result.nodes[:0]
	b.result.words = b.result.words[:0]
	b.result.starts = append(b.result.starts[:0], 0, 0)
	b.result.support = b.result.support[:0]
	b.knownNodes.reset(len(like.nodes))
	b.knownLeaves.reset(len(like.starts))
	b.computed.reset(len(like.nodes) + len(like.starts))
	b.err = nil
}

// finish ends an operation, and returns a copy of its result.
func (b *Builder) finish(root ref) (*Diagram, error) {
	for _, level := range b.result.support {
		b.inSupport[level] = false
	}
	if b.err != nil {
		return nil, b.err
	}
	slices.Sort(b.result.support)
	return &Diagram{
		nodes:   slices.Clone(b.result.nodes),
		leaves:  leaves{words: slices.Clone(b.result.words), starts: slices.Clone(b.result.starts)},
		root:    root,
		support: slices.Clone(b.result.support),
	}, nil
}

// recall returns what has been computed for some operands. After an error it returns zero for all, so that
// the operation unwinds.
func (b *Builder) recall(operands uint64) (ref, bool) {
	if b.err != nil {
		return zero, true
	}
	return b.computed.get(operands)
}

// remember notes what has been computed for some operands, and returns it.
func (b *Builder) remember(operands uint64, result ref) ref {
	b.computed.put(operands, result)
	b.steps++
	if b.steps%stepsPerPoll == 0 && b.err == nil {
		b.err = context.Cause(b.ctx)
	}
	if b.result.Bytes()+b.computed.used*slotBytes > b.maxBytes {
		b.err = ErrTooLarge
	}
	return result
}

// node returns the ref of the result that branches on a level.
func (b *Builder) node(level Level, low, high ref) ref {
	if low == high {
		return low
	}
	key := pair(low, high)
	known, ok := b.knownNodes.find(key, func(r ref) bool { return b.result.nodes[r].level == level })
	if ok {
		return known
	}
	fresh := ref(len(b.result.nodes))
	b.result.nodes = append(b.result.nodes, node{level: level, low: low, high: high})
	b.knownNodes.put(key, fresh)
	if !b.inSupport[level] {
		b.inSupport[level] = true
		b.result.support = append(b.result.support, level)
	}
	return fresh
}

// leaf returns the ref of the result that has a value.
func (b *Builder) leaf(v value) ref {
	if len(v) == 0 {
		return zero
	}
	key := maphash.Bytes(b.seed, bytesOf(v))
	known, ok := b.knownLeaves.find(key, func(r ref) bool { return slices.Equal(b.result.value(r), v) })
	if ok {
		return known
	}
	fresh := ^ref(len(b.result.starts) - 1)
	b.result.words = append(b.result.words, v...)
	b.result.starts = append(b.result.starts, int32(len(b.result.words)))
	b.knownLeaves.put(key, fresh)
	return fresh
}

// bytesOf returns the memory of a value that is not zero. Hashing it word by word takes longer than a sum.
func bytesOf(v value) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), len(v)*int(unsafe.Sizeof(v[0])))
}
