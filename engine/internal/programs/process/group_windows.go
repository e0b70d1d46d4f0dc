package process

import (
	"errors"
	"os"
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// canTerminate is false, since Windows has no signal that asks a process to end.
const canTerminate = false

// A group is a job object, with its first process.
type group struct {
	job    windows.Handle
	leader *os.Process
}

// startGroup starts cmd in a job object.
func startGroup(cmd *exec.Cmd) (group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return group{}, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return group{}, errors.Join(err, windows.CloseHandle(job))
	}
	// This fails only for a process that has ended already.
	_ = cmd.Process.WithHandle(func(process uintptr) {
		_ = windows.AssignProcessToJobObject(job, windows.Handle(process))
	})
	return group{job, cmd.Process}, nil
}

func (group) hasMembers() bool { return false }

func (group) terminate() {}

// kill closes the job. Windows then kills its processes, as it does if this one ends first.
func (g group) kill() {
	_ = windows.CloseHandle(g.job)
	_ = g.leader.Kill()
}
