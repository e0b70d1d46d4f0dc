package runner

import (
	"cmp"
	"slices"
	"sync"

	"spinal/engine/internal/programs/session"
)

// A collector takes the results from the jobs into a report.
type collector struct {
	mutex  sync.Mutex
	report *Report
	record *recording
	// room is [Options.WalkRoom], and used says by verdict how much of that the listed walks take.
	room int
	used [Fail + 1]int
	// hasUnfinished says that some listed result has unfinished text.
	hasUnfinished bool
}

// These give the room that a result takes: see [Options.WalkRoom].
const (
	roomOfResult = 20
	// A walk that does not pass has much more to tell.
	problemFactor = 10
)

// add completes a result with how its program has ended, and lists it.
func (c *collector) add(result Result, remains session.Remains, transcript *session.Transcript) {
	result.Stderr = remains.Stderr
	result.Unfinished = remains.Unfinished
	if remains.Crash != nil && result.Verdict != Fail {
		result.Replay = result.Test
		if result.Verdict == Pass {
			result.Replay = result.Trace
		}
		result.Verdict = Fail
		result.Reason = remains.Crash.Error()
	}
	if result.Verdict != Pass {
		result.Transcript = linesOf(transcript)
		result.Mute = transcript.IsMute()
	}
	c.list(result)
}

// list records a complete result, and adds it to the report or only counts it.
func (c *collector) list(result Result) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.record.add(result)
	isNews := result.Unfinished != "" && !c.hasUnfinished
	if result.Walk && c.room > 0 && c.used[result.Verdict] >= c.room && !isNews {
		c.report.Unlisted[result.Verdict]++
		return
	}
	if result.Walk {
		c.used[result.Verdict] += roomOf(result)
	}
	c.hasUnfinished = c.hasUnfinished || isNews
	c.report.Results = append(c.report.Results, result)
}

func roomOf(walk Result) int {
	const bytesOfAction = 32
	room := roomOfResult + len(walk.Trace) + len(walk.Stderr)/bytesOfAction
	for _, line := range walk.Transcript {
		room += len(line.Text) / bytesOfAction
	}
	if walk.Verdict != Pass {
		return room * problemFactor
	}
	return room
}

// addServer takes note of how a server that was kept for several tests has ended.
func (c *collector) addServer(remains session.Remains) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if remains.Crash != nil {
		c.report.Broken = "after its last test, " + remains.Crash.Error()
		c.report.BrokenLog = remains.Stderr
	}
}

// sort puts the results in the order of their tests. No job may still be running.
func (c *collector) sort() {
	slices.SortFunc(c.report.Results, func(a, b Result) int { return cmp.Compare(a.Number, b.Number) })
}
