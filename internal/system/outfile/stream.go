package outfile

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"
)

// Stream calls fill with a buffered writer to w, which may be any writer, and then flushes it. Writes fail
// once ctx has ended.
func Stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriter(writerFunc(func(p []byte) (int, error) {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		return w.Write(p)
	}))
	return cmp.Or(fill(buffer), buffer.Flush())
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// IsStream reports whether path names a stream: a file descriptor, as /dev/stdout does, or the file to which
// standard output or standard error goes. Other writers share such a file, so it must not be replaced.
// A descriptor counts even if it cannot be opened for writing.
func IsStream(path string) bool {
	stream, err := openStream(path)
	if stream != nil {
		_ = stream.Close() // nothing was written
	}
	return stream != nil || err != nil
}

// openStream returns a writer that appends to the stream at path, or nil if path is not a stream.
func openStream(path string) (io.WriteCloser, error) {
	for link := range linkChain(path) {
		if file, err := openDescriptor(link); err != nil {
			return nil, err
		} else if file != nil {
			return file, nil
		}
	}
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, standard := range []*os.File{os.Stdout, os.Stderr} {
			if info, err := standard.Stat(); err == nil && os.SameFile(info, target) {
				return nopCloser{standard}, nil
			}
		}
	}
	return nil, nil
}

type nopCloser struct{ io.Writer }

func (nopCloser) Close() error { return nil }
