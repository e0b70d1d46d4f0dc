package learn

import "slices"

// A class is a set of words, asked or planned, that are proved to lead the program to one state,
// provided that the test passes and that there are no more extra states than it allows for. The first
// classes are those of the hypothesis's states, with the same numbers: the basis. A transition is
// verified if it joins two of those. The other classes hang from them in trees.
type class int32

const noClass class = -1

type classNode struct {
	state state // where the hypothesis is
	// input leads here from the parent. The children of a basis class are in a table instead.
	input               Input
	firstChild, sibling class
	// identified says that it is apart from every basis class that its state can be separated from.
	identified bool
	// ends has the planned runs that end here, and that can be made longer.
	ends []int32
}

// classes is the observation tree together with the planned runs, with the words of each class folded
// into one node. All of it agrees with the hypothesis.
type classes struct {
	machine *Machine
	nodes   []classNode
	table   [][]class // by basis class and input
}

// newClasses returns the classes in which only the transitions of the access words are verified.
func newClasses(m *Machine, access []Word, seen tree) *classes {
	c := &classes{machine: m}
	for s := range state(m.States()) {
		c.nodes = append(c.nodes, classNode{state: s, firstChild: noClass, identified: true})
		c.table = append(c.table, slices.Repeat([]class{noClass}, len(m.steps[s])))
	}
	for from := range state(m.States()) {
		for input, s := range m.transitions(from) {
			if s.to > from && c.isAccess(access, from, input, s.to) {
				c.table[from][input] = class(s.to)
			}
		}
	}
	c.nodes = slices.Grow(c.nodes, len(seen))
	classOf := make([]class, len(seen))
	for n := root + 1; int(n) < len(seen); n++ {
		classOf[n] = c.grow(classOf[seen[n].parent], seen[n].input)
	}
	return c
}

// isAccess reports whether a transition is the last of its target's access word.
func (c *classes) isAccess(access []Word, from state, input Input, to state) bool {
	last := len(access[to]) - 1
	return access[to][last] == input && slices.Equal(access[to][:last], access[from])
}

func (c *classes) isBasis(x class) bool { return x != noClass && int(x) < len(c.table) }

// child returns noClass if the input has not been tried, or if x is noClass.
func (c *classes) child(x class, input Input) class {
	switch {
	case x == noClass:
		return noClass
	case c.isBasis(x) && int(input) >= len(c.table[x]):
		return noClass
	case c.isBasis(x):
		return c.table[x][input]
	}
	y := c.nodes[x].firstChild
	for y != noClass && c.nodes[y].input != input {
		y = c.nodes[y].sibling
	}
	return y
}

// follow returns the class after a word, or noClass.
func (c *classes) follow(x class, word Word) class {
	for _, input := range word {
		x = c.child(x, input)
	}
	return x
}

// grow returns a child, which it adds if need be. The state of x must take the input.
func (c *classes) grow(x class, input Input) class {
	y := c.child(x, input)
	if y == noClass {
		y = class(len(c.nodes))
		to := c.machine.step(c.nodes[x].state, input).to
		c.nodes = append(c.nodes, classNode{state: to, input: input, firstChild: noClass})
		c.attach(x, y)
	}
	return y
}

func (c *classes) attach(parent, child class) {
	if c.isBasis(parent) {
		c.table[parent][c.nodes[child].input] = child
		return
	}
	c.nodes[child].sibling = c.nodes[parent].firstChild
	c.nodes[parent].firstChild = child
}

// apart reports whether some word follows both classes, with different answers. x is not of the basis.
func (c *classes) apart(x, y class) bool {
	for next := c.nodes[x].firstChild; next != noClass; next = c.nodes[next].sibling {
		input := c.nodes[next].input
		other := c.child(y, input)
		if other == noClass {
			continue
		}
		if differ(c.machine.step(c.nodes[x].state, input), c.machine.step(c.nodes[y].state, input)) {
			return true
		}
		if c.nodes[next].state != c.nodes[other].state && c.apart(next, other) {
			return true
		}
	}
	return false
}

// verify records that a transition has been proved to lead to its target, which inherits all that follows it.
func (c *classes) verify(from state, input Input) {
	x := c.table[from][input]
	target := class(c.nodes[x].state)
	c.table[from][input] = target
	c.fold(x, target)
}

// fold moves all that follows x, which has been cut from its parent, to follow the other class.
func (c *classes) fold(x, into class) {
	c.nodes[into].identified = c.nodes[into].identified || c.nodes[x].identified
	c.nodes[into].ends = append(c.nodes[into].ends, c.nodes[x].ends...)
	c.nodes[x].ends = nil
	for next := c.nodes[x].firstChild; next != noClass; {
		sibling := c.nodes[next].sibling
		if twin := c.child(into, c.nodes[next].input); twin == noClass {
			c.attach(into, next)
		} else {
			c.fold(next, twin)
		}
		next = sibling
	}
}
