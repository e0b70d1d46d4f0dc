//go:build unix

package save

import (
	"io/fs"
	"os"
	"syscall"
)

// inheritOwner passes on the owner and group. Only root can give a file away, so for others the group has to do.
func inheritOwner(file *os.File, existing fs.FileInfo) {
	const unchanged = -1
	stat, ok := existing.Sys().(*syscall.Stat_t)
	if ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(unchanged, int(stat.Gid)) // the user may not be in it
	}
}
