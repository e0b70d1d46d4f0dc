package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"spinal/models"
)

// AddUp joins records of one model, such as those of the shards of a plan. Where two have a test, the later one counts.
// It is an error if they are of different models, or if shards are of different plans.
//
// A record that is unfinished leaves the sum so, and a product that is broken in one is broken in the sum, unless a
// later record has finished the same part of the same plan. A later run of a few tests does not make up for the others.
// Shards with different labels leave it unfinished too, since no version of the program has had all their tests.
func AddUp(records ...*Record) (*Record, error) {
	if len(records) == 0 {
		return nil, errors.New("there is no record")
	}
	if len(records) == 1 {
		return records[0], nil
	}
	s := &sum{Record: &Record{}, places: map[stepPlace]*summedStep{}, hasDue: map[dueLine]bool{}}
	if err := s.addHeads(records); err != nil {
		return nil, err
	}
	var unfinished []string
	var counting []*Record
	for i, r := range records {
		isRedone := slices.ContainsFunc(records[i+1:], func(later *Record) bool { return later.redoes(r) })
		if r.Unfinished != "" && !isRedone {
			unfinished = append(unfinished, r.whyUnfinished())
		}
		if !isRedone {
			counting = append(counting, r)
		}
		s.addSteps(r, isRedone)
		s.addDue(r)
	}
	s.Label = strings.Join(slices.DeleteFunc(labelsOf(counting), func(label string) bool { return label == "" }), ", ")
	shards := slices.DeleteFunc(counting, func(r *Record) bool { return r.shards.isWhole() })
	if labels := labelsOf(shards); len(labels) > 1 {
		const message = "the shards have the labels %q, so they are not of one version of the program"
		unfinished = append(unfinished, fmt.Sprintf(message, labels))
	}
	s.Unfinished = strings.Join(unfinished, "; ")
	s.IsSeries = s.IsSeries || len(s.steps) > 1
	s.order(slices.ContainsFunc(records, func(r *Record) bool { return r.Plan != records[0].Plan }))
	return s.Record, nil
}

// labelsOf returns each once.
func labelsOf(records []*Record) (labels []string) {
	for _, r := range records {
		if !slices.Contains(labels, r.Label) {
			labels = append(labels, r.Label)
		}
	}
	return labels
}

// redoes reports whether a record has finished all that another was to.
func (r *Record) redoes(other *Record) bool {
	return r.Unfinished == "" && r.Plan == other.Plan && r.shards.includes(other.shards)
}

func (r *Record) whyUnfinished() string {
	if r.File == "" {
		return r.Unfinished
	}
	return fmt.Sprintf("the run of %s is unfinished: %s", r.File, r.Unfinished)
}

type sum struct {
	*Record
	places map[stepPlace]*summedStep
	hasDue map[dueLine]bool
}

// A stepPlace is the same for the steps of two records that are to be joined. A sample may have a row twice.
type stepPlace struct {
	product productKey
	earlier int
}

type summedStep struct {
	*recordedStep
	// origins has the record of each test.
	origins []*Record
}

func (s *sum) addHeads(records []*Record) error {
	var plans hasher
	for _, r := range records {
		if r.Model == "" {
			continue // the run never began
		}
		if s.Model != "" && r.Model != s.Model {
			return models.Position{File: r.File}.Errorf("the record is of another model than those before it")
		}
		if r.Plan != s.Plan {
			plans = plans.text(string(r.Plan))
		}
		s.Model = r.Model
		s.Harness = r.Harness
		s.Plan = r.Plan
		s.Notes = r.Notes
		s.IsSeries = s.IsSeries || r.IsSeries
		s.isStale = s.isStale || r.isStale
	}
	if slices.ContainsFunc(records, func(r *Record) bool { return r.Plan != s.Plan }) {
		s.Plan = models.Digest(plans.sum())
	}
	return s.addShards(records)
}

// addShards gives the sum the shards that the records have, unless those are all.
func (s *sum) addShards(records []*Record) error {
	i := slices.IndexFunc(records, func(r *Record) bool { return !r.shards.isWhole() })
	if i < 0 {
		return nil
	}
	first := records[i]
	present := shardSet{Of: first.shards.Of}
	for _, r := range records {
		at := models.Position{File: r.File}
		switch {
		case r.shards.isWhole():
		case r.Plan != first.Plan:
			return at.Errorf("this shard is of another plan than that of %s; the shards of one run need the same "+
				"flags and a saved plan, and those of several runs can be added up set by set with --record first",
				cmp.Or(first.File, "the first"))
		case r.shards.Of != present.Of:
			return at.Errorf("this is a shard of %d, and the first is one of %d", r.shards.Of, present.Of)
		default:
			present.Numbers = append(present.Numbers, r.shards.Numbers...)
		}
	}
	present.Numbers = slices.Compact(slices.Sorted(slices.Values(present.Numbers)))
	hasAll := func(r *Record) bool { return r.Plan == first.Plan && r.shards.isWhole() }
	if !present.isWhole() && !slices.ContainsFunc(records, hasAll) {
		s.shards = present
		s.Plan = first.Plan // so that the others can still be added
	}
	return nil
}

func (s *sum) addDue(r *Record) {
	for _, line := range r.due {
		if !s.hasDue[line] {
			s.hasDue[line] = true
			s.due = append(s.due, line)
		}
	}
}

func (s *sum) addSteps(r *Record, isRedone bool) {
	seen := map[productKey]int{}
	for _, step := range r.steps {
		key := keyOf(step.product)
		if step.whole != nil {
			key = keyOf(step.whole)
		}
		place := stepPlace{key, seen[key]}
		seen[key]++
		if step.whole == nil && (isRedone || step.Err == "") {
			continue // the run was cut short before it
		}
		summed := s.places[place]
		if summed == nil {
			summed = &summedStep{recordedStep: &recordedStep{product: step.product, stepSettings: step.stepSettings}}
			s.places[place] = summed
			s.steps = append(s.steps, summed.recordedStep)
		}
		if summed.whole == nil {
			summed.whole = step.whole
			summed.tested = step.tested
		}
		summed.addSettings(step.stepSettings)
		summed.addTests(step.tests, r)
		if !isRedone && step.Broken != "" {
			summed.Broken = step.Broken
			summed.BrokenLog = step.BrokenLog
		}
		if !isRedone {
			summed.Err = cmp.Or(step.Err, summed.Err)
		}
	}
}

func (s *summedStep) addSettings(other stepSettings) {
	if g := other.Guarantee; g != nil && (s.Guarantee == nil || g.Strength > s.Guarantee.Strength) {
		s.Guarantee = g
	}
	s.Replay = s.Replay && other.Replay
	s.Hurried = s.Hurried || other.Hurried
	s.KeptFrom = cmp.Or(other.KeptFrom, s.KeptFrom)
	s.WalkRoom = cmp.Or(other.WalkRoom, s.WalkRoom)
}

// addTests puts the tests of a record in place of the same ones of earlier records. But if a plan has a test twice and
// two of its shards have one each, both count, as they would in one run.
func (s *summedStep) addTests(tests []recordedTest, origin *Record) {
	isLater := map[TestID]bool{}
	if len(s.tests) > 0 {
		for _, t := range tests {
			isLater[t.ID] = true
		}
	}
	kept := 0
	for i, t := range s.tests {
		isOtherShard := s.origins[i].Plan == origin.Plan && !s.origins[i].shards.meets(origin.shards)
		if !isLater[t.ID] || isOtherShard {
			s.tests[kept] = t
			s.origins[kept] = s.origins[i]
			kept++
		}
	}
	s.tests = append(s.tests[:kept], tests...)
	s.origins = append(s.origins[:kept], slices.Repeat([]*Record{origin}, len(tests))...)
}

// order sorts the tests of each product. Those of several plans get new numbers, since theirs may clash.
func (s *sum) order(renumbers bool) {
	number := 0
	for _, step := range s.steps {
		slices.SortStableFunc(step.tests, func(a, b recordedTest) int { return cmp.Compare(a.Number, b.Number) })
		for i := range step.tests {
			number++
			if renumbers {
				step.tests[i].Number = number
			}
		}
	}
}
