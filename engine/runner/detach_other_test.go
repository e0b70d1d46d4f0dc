//go:build !linux

package runner_test

import "os/exec"

func detach(*exec.Cmd) {}
