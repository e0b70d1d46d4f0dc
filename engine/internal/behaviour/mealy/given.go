package mealy

// Tests that are given, such as those that passed before the machine was edited, are evidence like any that is made
// here. They go into the classes first, as one tree from the initial state. The suite then adds only what they do not
// show: each transition that is verified folds its part of the tree onto its target, which may verify more.
//
// A test says where an answer ends only at a telling step. Take "?a !x ?b !y delta". A program that answers a with
// x y, and b with nothing, passes it. So it shows the answer to b only once that to a is known. Until then it waits
// in the class before a, and it goes on as soon as another test shows that answer there.
//
// More evidence never verifies less. So a suite that was made here is found to be complete when it is given again.

// A remainder is what is left of a given test, which has come as far as a class.
type remainder struct {
	at   classID
	rest Test
}

// advance follows the given tests that are ready, and all that become so.
func (e *evidence) advance() {
	for len(e.ready) > 0 {
		r := e.ready[len(e.ready)-1]
		e.ready = e.ready[:len(e.ready)-1]
		e.follow(r.at, r.rest)
	}
}

// follow enters a given test from a class on, until it has to wait.
func (e *evidence) follow(c classID, test Test) {
	for i, step := range test {
		if e.next(c, step.Input) == noClass {
			if !step.Telling {
				e.classes[c].waiting = append(e.classes[c].waiting, test[i:])
				return
			}
			e.branch(c, step.Input)
		}
		c = e.next(c, step.Input)
	}
}

// wake readies the tests that wait in a class for the answer to an input.
func (e *evidence) wake(c classID, input Input) {
	waiting := e.classes[c].waiting[:0]
	for _, test := range e.classes[c].waiting {
		if test[0].Input == input {
			e.ready = append(e.ready, remainder{c, test})
		} else {
			waiting = append(waiting, test)
		}
	}
	e.classes[c].waiting = waiting
}
