package report

import (
	"context"
	"fmt"
	"strings"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Suite is a test suite. It can have more nodes than fit in memory, so they are printed as they come.
type Suite struct {
	informative
	// Nodes calls visit with each node, parents first, until that returns false. Its error is that of Print.
	Nodes func(visit func(engine.SuiteNode) bool) error
}

func (r Suite) writeText(_ context.Context, p *page) {
	empty := true
	p.err = r.Nodes(func(n engine.SuiteNode) bool {
		empty = false
		_, err := fmt.Fprintln(p.Out, r.line(n))
		return err == nil
	})
	if empty && p.err == nil {
		p.printf("The suite is empty: nothing is new.\n")
	}
}

// line writes a node as its last action, indented by its depth.
func (r Suite) line(n engine.SuiteNode) string {
	const actionsWidth = 40
	line := "start"
	if depth := len(n.Trace); depth > 0 {
		line = strings.Repeat("  ", depth) + n.Trace[depth-1].Typed()
	}
	if n.New {
		line += " (new)"
	}
	line += "  " + picture.States(n)
	if len(n.Pass) > 0 {
		line += "  pass: " + words.Actions(n.Pass, actionsWidth)
	}
	if len(n.Fail) > 0 {
		line += "  fail: " + words.Actions(n.Fail, actionsWidth)
	}
	if n.Cut {
		line += "  ..."
	}
	return line
}

type suiteJSON struct {
	Nodes []suiteNodeJSON `json:"nodes"`
	limited
}

type suiteNodeJSON struct {
	Trace  models.Trace       `json:"trace"`
	States []models.StateName `json:"states"`
	Pass   []models.Action    `json:"pass"`
	Fail   []models.Action    `json:"fail"`
	New    bool               `json:"new,omitempty"`
}

// writeJSON opens the object at the first node, and from then on closes it whatever happens.
func (r Suite) writeJSON(_ context.Context, p *page) {
	const opening = `{"nodes":[`
	before := opening
	p.err = r.Nodes(func(n engine.SuiteNode) bool {
		_, err := fmt.Fprintf(p.Out, "%s%s", before, compactJSON(r.nodeJSON(n)))
		before = ",\n"
		return err == nil
	})
	opened := before != opening
	reached := limitedBy(p.err).Limit
	switch {
	case opened && reached != "":
		p.printf("],\"limit\":%q}\n", reached)
	case opened:
		p.printf("]}\n")
	case p.err == nil:
		p.encode(suiteJSON{Nodes: []suiteNodeJSON{}})
	}
}

func (r Suite) nodeJSON(n engine.SuiteNode) suiteNodeJSON {
	return suiteNodeJSON{
		Trace:  n.Trace,
		States: notNull(n.Names),
		Pass:   notNull(n.Pass),
		Fail:   notNull(n.Fail),
		New:    n.New,
	}
}

func (Suite) unknown(l limited) object { return suiteJSON{limited: l} }
