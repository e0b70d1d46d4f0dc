package input

import "os"

// stdinDevice leads to the file from which the shell has redirected the standard input. Windows has no such path.
const stdinDevice = "/dev/stdin"

// A standardInput is that of the process, and knows whether it has been read.
type standardInput struct{ isRead bool }

func (s *standardInput) Read(p []byte) (int, error) {
	s.isRead = true
	return os.Stdin.Read(p)
}

// Files returns a path for every file that has been read. One is the file behind the standard input, if there
// is one, so that "convert - -o m.uvl < m.uvl" is known to write over its input.
func (r *Reader) Files() []string {
	files := r.Reader.Files()
	if info, err := os.Stdin.Stat(); err == nil && info.Mode().IsRegular() && r.stdin.isRead {
		return append(files, stdinDevice)
	}
	return files
}
