package outfile

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"
)

// Stream buffers what fill writes to w, and fails its writes once the context has ended.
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

// IsStream reports whether a path names an open descriptor, or the file that standard
// output or standard error goes to. Others write there too, so it must not be replaced.
func IsStream(path string) bool {
	stream, err := openStream(path)
	if stream != nil {
		_ = stream.Close() // nothing was written
	}
	return stream != nil || err != nil
}

// openStream returns a writer that adds to a stream, or nil if the path is not one.
func openStream(path string) (io.WriteCloser, error) {
	for link := range links(path) {
		if file, err := openDescriptor(link); err != nil {
			return nil, err
		} else if file != nil {
			return file, nil
		}
	}
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, standard := range []*os.File{os.Stdout, os.Stderr} {
			if info, err := standard.Stat(); err == nil && os.SameFile(info, target) {
				return keptOpen{standard}, nil
			}
		}
	}
	return nil, nil
}

type keptOpen struct{ io.Writer }

func (keptOpen) Close() error { return nil }
