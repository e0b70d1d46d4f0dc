package graph

// A Partition is a union-find structure: each element has its parent, and a root has itself.
type Partition []int

// NewPartition returns the partition of the numbers below size in which each is by itself.
func NewPartition(size int) Partition {
	p := make(Partition, size)
	for i := range p {
		p[i] = i
	}
	return p
}

// Find returns the root of the set of a number.
func (p Partition) Find(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

// Join makes one set of those of two numbers.
func (p Partition) Join(i, j int) { p[p.Find(i)] = p.Find(j) }
