package buckets

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"spinal/sat"
)

// An order is found by eliminating, each time, a variable whose neighbours lack few edges between them. Those numbers
// get some noise, and the best of several tries is taken.

// A graph has an edge between the variables of each table. Its vertices are places in the order of a network. It keeps
// its buffers from one network to the next, and is for one goroutine.
type graph struct {
	variables []sat.Var
	placeOf   []int32 // by variable
	// words is the length of a row. Each vertex is its own neighbour.
	words int
	// start has the rows of the network, and rows those that are left during a try.
	start, rows []uint64

	scores  []float32 // by vertex; infinite once it is eliminated
	members []int32
	others  []int32
	tried   []sat.Var
}

func (g *graph) row(vertex int32) []uint64 { return g.rows[int(vertex)*g.words:][:g.words] }

func (g *graph) load(n network) {
	g.variables = append(g.variables[:0], n.order...)
	for place, v := range n.order {
		g.placeOf[v] = int32(place)
	}
	g.words = len(n.order)/64 + 1
	g.rows = append(g.rows[:0], make([]uint64, len(n.order)*g.words)...)
	link := func(a, b int32) { g.row(a)[b/64] |= 1 << (b % 64) }
	for vertex := range int32(len(n.order)) {
		link(vertex, vertex)
	}
	for _, t := range n.tables {
		for _, a := range t.scope {
			for _, b := range t.scope {
				link(g.placeOf[a], g.placeOf[b])
			}
		}
	}
	g.start = append(g.start[:0], g.rows...)
}

func appendMembers(members []int32, row []uint64) []int32 {
	for i, word := range row {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// eliminate links the neighbours of a vertex and removes it. It leaves it and them in g.members, and returns the size
// of their table.
func (g *graph) eliminate(vertex int32) (cells float64) {
	own := g.row(vertex)
	g.members = appendMembers(g.members[:0], own)
	for _, other := range g.members {
		if other == vertex {
			continue
		}
		row := g.row(other)
		for i, word := range own {
			row[i] |= word
		}
		row[vertex/64] &^= 1 << (vertex % 64)
	}
	return math.Ldexp(1, len(g.members))
}

// A profile says what the tables of an order are like.
type profile struct {
	cells, largest float64
	// loads has, by place in the order, the cells of the tables that have the variable.
	loads []float64
}

func (g *graph) profileOf(n network) profile {
	g.load(n)
	p := profile{loads: make([]float64, len(n.order))}
	for vertex := range int32(len(n.order)) {
		cells := g.eliminate(vertex)
		p.cells += cells
		p.largest = max(p.largest, cells)
		for _, member := range g.members {
			p.loads[member] += cells
		}
	}
	return p
}

// reordered returns the network with the best of its own order and some others.
func (g *graph) reordered(n network, tries int, rng *rand.Rand) network {
	g.load(n)
	n.cells = 0
	for vertex := range int32(len(n.order)) {
		n.cells += g.eliminate(vertex)
	}
	for range tries {
		if cells := g.try(n.cells, rng); cells < n.cells {
			n.cells = cells
			n.order = slices.Clone(g.tried)
		}
	}
	return n
}

// try leaves an order in g.tried, and returns its cells. It gives up at the limit.
func (g *graph) try(limit float64, rng *rand.Rand) (cells float64) {
	copy(g.rows, g.start)
	g.tried = g.tried[:0]
	g.scores = g.scores[:0]
	for vertex := range int32(len(g.variables)) {
		g.scores = append(g.scores, g.score(vertex, rng))
	}
	for len(g.tried) < len(g.variables) && cells < limit {
		best := int32(0)
		for vertex, score := range g.scores {
			if score < g.scores[best] {
				best = int32(vertex)
			}
		}
		cells += g.eliminate(best)
		g.tried = append(g.tried, g.variables[best])
		for _, neighbour := range g.members {
			g.scores[neighbour] = g.score(neighbour, rng)
		}
		g.scores[best] = math.MaxFloat32
	}
	return cells
}

// score is about the number of edges that eliminating a vertex would add. Its degree breaks ties.
func (g *graph) score(vertex int32, rng *rand.Rand) float32 {
	const (
		noise        = 0.7
		degreeWeight = 0.01
	)
	own := g.row(vertex)
	g.others = appendMembers(g.others[:0], own)
	missing := 0
	for i, word := range own {
		for _, other := range g.others {
			missing += bits.OnesCount64(word &^ g.rows[int(other)*g.words+i])
		}
	}
	// The conversions keep a processor from fusing the operations, which would give it orders of its own.
	return float32(float32(missing)*(1+float32(noise*rng.Float32()))) + float32(degreeWeight*float32(len(g.others)))
}
