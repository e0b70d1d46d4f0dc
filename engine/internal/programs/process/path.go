package process

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// ownPath returns the PATH that the command's environment sets, and whether it does.
func (c Command) ownPath() (path string, isSet bool) {
	for _, variable := range c.Environment {
		name, value, _ := strings.Cut(variable, "=")
		if name == "PATH" || runtime.GOOS == "windows" && strings.EqualFold(name, "PATH") {
			path, isSet = value, true
		}
	}
	return path, isSet
}

// lookInOwnPath finds the program as a shell would that has the command's environment. Package exec has looked in the
// PATH of this process.
func (c Command) lookInOwnPath(cmd *exec.Cmd) {
	program := c.Arguments[0]
	path, isSet := c.ownPath()
	if !isSet || filepath.Base(program) != program {
		return
	}
	for _, folder := range filepath.SplitList(path) {
		if !filepath.IsAbs(folder) {
			folder = filepath.Join(c.Folder, folder)
		}
		candidate, err := filepath.Abs(filepath.Join(folder, program))
		if err != nil {
			continue
		}
		if cmd.Path, cmd.Err = exec.LookPath(candidate); cmd.Err == nil {
			return
		}
	}
	cmd.Path = program
	cmd.Err = &exec.Error{Name: program, Err: exec.ErrNotFound}
}
