package runner

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"spinal/engine"
	"spinal/models"
)

// A record is JSON, with one object to a line, so that each can be added as soon as it is known:
//
//	{"spinal_record":1,"label":"v2","model":"…","harness":"…","plan":"…","shards":{"numbers":[1],"of":2}}
//	{"due":{"whole":["warm","lock"],"tests":[["?boil","!hot"]]}}
//	{"product":["warm","lock"]}
//	{"step":{"product":1,"whole":1}}
//	{"test":{"id":"…","number":1,"verdict":"pass","test":["?boil","!hot"],"setup":"…"}}
//	{"end":{}}
//
// Products are numbered from 1 in the order of their lines. Tests and troubles belong to the step before them.

// recordVersion is that of the format.
const recordVersion = 1

type headLine struct {
	Version int             `json:"spinal_record"`
	Label   string          `json:"label,omitempty"`
	Model   models.Digest   `json:"model"`
	Harness models.Digest   `json:"harness,omitempty"`
	Plan    models.Digest   `json:"plan"`
	Shards  shardSet        `json:"shards,omitzero"`
	Series  bool            `json:"series,omitempty"`
	Stale   bool            `json:"stale_plan,omitempty"`
	Notes   json.RawMessage `json:"notes,omitempty"`
}

// A bodyLine has one of its fields.
type bodyLine struct {
	Product *models.Product `json:"product,omitempty"`
	Step    *stepLine       `json:"step,omitempty"`
	Test    *testLine       `json:"test,omitempty"`
	Trouble *stepTrouble    `json:"trouble,omitempty"`
	End     *endLine        `json:"end,omitempty"`
}

// A productNumber counts from 1. Zero is none.
type productNumber int

type stepLine struct {
	Product productNumber   `json:"product"`
	Whole   productNumber   `json:"whole,omitempty"`
	Tested  []productNumber `json:"tested,omitempty"`
	stepSettings
}

type endLine struct {
	Unfinished string `json:"unfinished,omitempty"`
}

type guaranteeLine struct {
	Strength  strengthName `json:"strength"`
	MaxStates int          `json:"max_states,omitempty"`
	Partial   bool         `json:"partial,omitempty"`
	InParts   bool         `json:"in_parts,omitempty"`
	Reason    string       `json:"reason,omitempty"`
}

func guaranteeLineOf(g *engine.Guarantee) *guaranteeLine {
	if g == nil {
		return nil
	}
	return &guaranteeLine{strengthName(g.Strength), g.MaxStates, g.Partial, g.InParts, g.Reason}
}

func (g *guaranteeLine) guarantee() *engine.Guarantee {
	if g == nil {
		return nil
	}
	return &engine.Guarantee{
		Strength:  engine.Strength(g.Strength),
		MaxStates: g.MaxStates,
		Partial:   g.Partial,
		InParts:   g.InParts,
		Reason:    g.Reason,
	}
}

// A strengthName is a strength that JSON spells out.
type strengthName engine.Strength

func (s strengthName) MarshalText() ([]byte, error) { return []byte(engine.Strength(s).String()), nil }

func (s *strengthName) UnmarshalText(text []byte) error {
	strength, err := oneNamed(string(text), engine.Covering, engine.Arriving, engine.Complete)
	*s = strengthName(strength)
	return err
}

// A verdictName is the same for a verdict.
type verdictName Verdict

func (v verdictName) MarshalText() ([]byte, error) { return []byte(Verdict(v).String()), nil }

func (v *verdictName) UnmarshalText(text []byte) error {
	verdict, err := oneNamed(string(text), Pass, Fail, Inconclusive)
	*v = verdictName(verdict)
	return err
}

func oneNamed[Value fmt.Stringer](name string, values ...Value) (Value, error) {
	i := slices.IndexFunc(values, func(v Value) bool { return v.String() == name })
	if i < 0 {
		return values[0], fmt.Errorf("expected one of %v, found %.40q", values, name)
	}
	return values[i], nil
}

type testLine struct {
	ID       TestID       `json:"id"`
	Number   int          `json:"number"`
	Verdict  verdictName  `json:"verdict"`
	Test     models.Trace `json:"test"`
	Walk     bool         `json:"walk,omitempty"`
	Kept     bool         `json:"kept,omitempty"`
	Outdated bool         `json:"outdated,omitempty"`
	// Trace is left out if it is the same as Test.
	Trace        models.Trace     `json:"trace,omitzero"`
	Reason       string           `json:"reason,omitempty"`
	Allowed      []models.Action  `json:"allowed,omitzero"`
	Replay       models.Trace     `json:"replay,omitzero"`
	Transcript   []transcriptLine `json:"transcript,omitempty"`
	Mute         bool             `json:"mute,omitempty"`
	Stderr       string           `json:"stderr,omitempty"`
	Unfinished   string           `json:"unfinished,omitempty"`
	Microseconds int64            `json:"microseconds,omitempty"`
	Setup        models.Digest    `json:"setup"`
}

type transcriptLine struct {
	Sent   bool   `json:"sent,omitempty"`
	Client string `json:"client,omitempty"`
	Text   string `json:"text"`
}

func testLineOf(t recordedTest) *testLine {
	line := &testLine{
		ID:           t.ID,
		Number:       t.Number,
		Verdict:      verdictName(t.Verdict),
		Test:         append(models.Trace{}, t.Test...),
		Walk:         t.Walk,
		Kept:         t.Kept,
		Outdated:     t.Outdated,
		Reason:       t.Reason,
		Allowed:      t.Allowed,
		Replay:       t.Replay,
		Mute:         t.Mute,
		Stderr:       t.Stderr,
		Unfinished:   t.Unfinished,
		Microseconds: t.Duration.Microseconds(),
		Setup:        t.setup,
	}
	if !slices.Equal(t.Trace, t.Test) {
		line.Trace = append(models.Trace{}, t.Trace...)
	}
	for _, l := range t.Transcript {
		line.Transcript = append(line.Transcript, transcriptLine(l))
	}
	return line
}

func (line *testLine) test() recordedTest {
	result := Result{
		ID:         line.ID,
		Number:     line.Number,
		Verdict:    Verdict(line.Verdict),
		Test:       line.Test,
		Walk:       line.Walk,
		Kept:       line.Kept,
		Outdated:   line.Outdated,
		Trace:      line.Trace,
		Reason:     line.Reason,
		Allowed:    line.Allowed,
		Replay:     line.Replay,
		Mute:       line.Mute,
		Stderr:     line.Stderr,
		Unfinished: line.Unfinished,
		Duration:   time.Duration(line.Microseconds) * time.Microsecond,
	}
	if result.Trace == nil {
		result.Trace = result.Test
	}
	for _, l := range line.Transcript {
		result.Transcript = append(result.Transcript, TranscriptLine(l))
	}
	return recordedTest{result, line.Setup}
}
