//go:build !linux

package process

import (
	"syscall"
	"time"
)

// Only Linux offers ways to catch a process that would be left behind, and to see what one waits for.

func dieWithParent(*syscall.SysProcAttr) {}

func (lineage) hasDescendants(g group) bool { return g.hasMembers() }

func (lineage) terminateStrays() {}

func (lineage) killDescendants() {}

func activityOf(int) activity { return unknown }

func isExiting(int) bool { return false }

func pause(d time.Duration) { time.Sleep(d) }
