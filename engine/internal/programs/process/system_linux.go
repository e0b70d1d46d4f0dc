package process

import (
	"bytes"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// dieWithParent has the child killed if this process ends first.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// hasDescendants reports whether some process of the group, or with the mark, still runs. A zombie does not: in a
// container there may be nobody to collect it.
func (l lineage) hasDescendants(g group) bool {
	hasMembers := g.hasMembers()
	return slices.ContainsFunc(l.candidates(), func(pid int) bool { return hasMembers && l.leads(pid) || l.marks(pid) })
}

// terminateStrays sends SIGTERM to the descendants that have left the group.
func (l lineage) terminateStrays() {
	for _, pid := range l.candidates() {
		if l.marks(pid) && !l.leads(pid) {
			_ = syscall.Kill(pid, syscall.SIGTERM) // it may have gone already
		}
	}
}

// leads reports whether a process is in the group, and no zombie.
func (l lineage) leads(pid int) bool {
	const state, processGroup = 0, 2
	fields := statusOf(pid)
	return len(fields) > processGroup && fields[state] != "Z" && fields[processGroup] == strconv.Itoa(l.pid)
}

// statusOf returns the fields of /proc/PID/stat that follow the name, or none.
func statusOf(pid int) []string {
	stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	return strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
}

// isExiting reports whether a process has begun to end, or is gone. The kernel notes that before it closes any file.
func isExiting(pid int) bool {
	const (
		flagsField = 6
		exiting    = 0x4 // PF_EXITING
	)
	fields := statusOf(pid)
	if len(fields) <= flagsField {
		return syscall.Kill(pid, noSignal) != nil
	}
	flags, _ := strconv.ParseUint(fields[flagsField], 10, 64) // 0 if it is no number
	return flags&exiting != 0
}

// killDescendants kills the processes that have inherited the mark in their environment.
func (l lineage) killDescendants() {
	const rounds = 10 // for those that start others while they are being killed
	for range rounds {
		found := slices.DeleteFunc(l.candidates(), func(pid int) bool { return !l.marks(pid) })
		if len(found) == 0 {
			return
		}
		for _, pid := range found {
			_ = syscall.Kill(pid, syscall.SIGKILL) // it may have gone already
		}
		pause(time.Millisecond)
	}
}

// marks reports whether a process has the mark in its environment. While a process replaces its program, as setsid does
// right after it has left the group, its environment reads as empty or cut short. Then it is read again.
func (l lineage) marks(pid int) bool {
	const tries = 500
	for range tries {
		environment, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/environ")
		switch {
		case err != nil:
			return false
		case bytes.Contains(environment, []byte(l.mark)):
			return true
		case isWholeEnvironment(pid, environment):
			return false
		}
		pause(time.Millisecond)
	}
	return false
}

// isWholeEnvironment reports whether what was read of the environment of a process is all of it.
func isWholeEnvironment(pid int, read []byte) bool {
	const memorySize, environmentStart, environmentEnd = 20, 47, 48
	fields := statusOf(pid)
	if len(fields) <= environmentEnd || fields[memorySize] == "0" { // it has gone, or is part of the kernel
		return true
	}
	if !isLoaded(fields) {
		return !tellsOfLoading()
	}
	start, _ := strconv.ParseUint(fields[environmentStart], 10, 64)
	end, _ := strconv.ParseUint(fields[environmentEnd], 10, 64)
	return uint64(len(read)) >= end-start
}

// isLoaded reports whether a status has the start of the code, which the kernel sets once it has loaded the program.
func isLoaded(fields []string) bool {
	const codeStart = 23
	return len(fields) > codeStart && fields[codeStart] != "0"
}

// tellsOfLoading is false under emulators that never set it, not even for this process.
var tellsOfLoading = sync.OnceValue(func() bool { return isLoaded(statusOf(os.Getpid())) })

// candidates returns numbers among which are those of all descendants. Looking at every process takes longer
// than a short test does. But numbers are given out in order, so after one only the few latest matter.
func (l lineage) candidates() (pids []int) {
	const (
		// shortLife is too short for the numbers to come full circle.
		shortLife = time.Second
		few       = 1000
	)
	latest := latestPid()
	if latest < l.pid || latest-l.pid > few || time.Since(l.started) > shortLife {
		return allPids()
	}
	for pid := l.pid + 1; pid <= latest; pid++ {
		pids = append(pids, pid)
	}
	return pids
}

// latestPid returns the number that was given out last, or 0 if the system does not tell.
func latestPid() int {
	text, _ := os.ReadFile("/proc/sys/kernel/ns_last_pid")
	pid, _ := strconv.Atoi(string(bytes.TrimSpace(text)))
	return pid
}

func allPids() (pids []int) {
	entries, _ := os.ReadDir("/proc") // without it, there is no way to look
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}

// activityOf tells what the main thread of a process does, from the system call that it is blocked in.
func activityOf(pid int) activity {
	data, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/syscall")
	call := string(data)
	switch {
	case err != nil:
		return unknown
	case strings.HasPrefix(call, "running"), strings.HasPrefix(call, "-1 "): // in no system call
		return running
	case strings.HasPrefix(call, strconv.Itoa(syscall.SYS_READ)+" 0x0 "):
		return readingInput
	}
	return unknown
}

// pause sleeps. An idle Go runtime would round the time up to a millisecond.
func pause(d time.Duration) {
	duration := syscall.NsecToTimespec(d.Nanoseconds())
	_ = syscall.Nanosleep(&duration, nil) // waking early does no harm
}
