package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"spinal/models"
	"spinal/models/format"
)

// In the families of networks other than the lift, each feature but the last is that of one part, and is
// tested. The last is that of a desk, which answers when it is asked. Both implementations remember which
// parts have been used, and in the faulty one the desk answers wrongly once a certain part has been.

const (
	// maxParts keeps the text of a network to a few megabytes.
	maxParts = 10_000
	// A chain has to be explored, and each part doubles its states: the faulty one has a million at 19.
	quickChain = 10
	maxChain   = 24
)

func networkFamilies() []Family {
	family := func(name, about string, shape networkShape) Family {
		generate := func(size int, _ *rand.Rand) *Case { return shape.generate(size - 1) }
		return Family{Name: name, About: about, MaxSize: maxParts, generate: generate}
	}
	chain := family("chain", "components that each signal the next", networkShape{part: link, isChain: true})
	chain.QuickSize = quickChain
	chain.MaxSize = maxChain
	return []Family{
		family("separate", "components that share nothing", networkShape{part: device("true")}),
		family("sharing", "components that read one variable", networkShape{part: device("!mains"), common: mains}),
		chain,
		liftFamily(),
	}
}

// A networkShape says how the parts of a network are written.
type networkShape struct {
	// part returns the i'th component, with the given assignment on the transition that ends its use.
	part func(i int, remember string) string
	// common is what the network has besides its parts and its desk.
	common string
	// isChain says that a part is used only through all those before it.
	isChain bool
}

func device(guard string) func(int, string) string {
	return func(i int, remember string) string {
		return fmt.Sprintf(`component device%[1]d [f%[1]d]
  initial off
  off -> starting : ?on%[1]d [%[2]s]
  starting -> on : !ready%[1]d
  on -> off : ?off%[1]d %[3]s
end
`, i, guard, remember)
	}
}

const mains = `var mains : bool = false
component switch
  initial s
  s -> s : ?flip / mains := !mains
end
`

func link(i int, remember string) string {
	return fmt.Sprintf(`component link%[1]d
  initial empty
  empty -> full : ?pass%[1]d [f%[1]d]
  full -> empty : !pass%[2]d %[3]s
end
`, i, i+1, remember)
}

const desk = `component desk [ask]
  initial idle
  idle -> busy : ?ask
  %s
end
`

func (s networkShape) generate(parts int) *Case {
	c := &Case{Tested: models.Product{}}
	var features []*models.Formula
	for i := range parts {
		name := models.FeatureName(numbered("f", i))
		c.Tested = append(c.Tested, name)
		features = append(features, models.Selected(name))
	}
	last := parts - 1
	if !s.isChain {
		features = features[last:]
	}
	c.Failing = models.And(append(features, models.Selected("ask"))...)
	const right = "busy -> idle : !ok"
	c.Spec = s.model(c.Tested, false, right)
	c.Correct = s.model(c.Tested, true, right)
	c.Faulty = s.model(c.Tested, true, fmt.Sprintf("%s [!used%d]\n  busy -> idle : !bad [used%[2]d]", right, last))
	return c
}

// model returns the network whose desk has the given answers.
func (s networkShape) model(parts models.Product, remembers bool, answers string) *models.Behaviour {
	var text strings.Builder
	fmt.Fprintf(&text, "features %s, ask\n", parts)
	for i := range parts {
		remember := ""
		if remembers {
			fmt.Fprintf(&text, "var used%d : bool = false\n", i)
			remember = fmt.Sprintf("/ used%d := true", i)
		}
		text.WriteString(s.part(i, remember))
	}
	text.WriteString(s.common)
	fmt.Fprintf(&text, desk, answers)
	return readGenerated(text.String())
}

func readGenerated(text string) *models.Behaviour {
	_, b, err := new(format.Reader).ModelFrom("generated.iofts", strings.NewReader(text))
	if err != nil {
		panic(fmt.Sprint("bench: a generated model does not read: ", err))
	}
	return b
}
