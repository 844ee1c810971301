// Package outfile writes a command's output files atomically: a file is either written whole or left as it
// was.
package outfile

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
)

// Check returns an error if [Write] could not write to path, so that a command can fail before it does the
// work. It creates and removes a temporary file beside path, and changes nothing else. A device or a named
// pipe passes without a test.
func Check(path string) error {
	if stream, err := openStream(path); err != nil {
		return fmt.Errorf("%w; name a file that can be", writeError(path, err))
	} else if stream != nil {
		return stream.Close()
	}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a directory; name a file", path)
	case err == nil && !info.Mode().IsRegular():
		return nil
	case err == nil: // check the permission, as a rename would replace even a read-only file
		var file *os.File
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = file.Close()
		}
	case errors.Is(err, fs.ErrNotExist):
		err = nil
	}
	if err == nil {
		var temp *os.File
		if temp, err = createTemp(followLinks(path)); err == nil {
			err = cmp.Or(temp.Close(), os.Remove(temp.Name()))
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot be written, as there is no directory %s; make it first", path, filepath.Dir(followLinks(path)))
	}
	if err != nil {
		return fmt.Errorf("%w; name a file that can be", writeError(path, err))
	}
	return nil
}

// Same reports whether the paths a and b lead to the same file, which need not exist yet.
func Same(a, b string) bool {
	a, b = followLinks(a), followLinks(b)
	return sameFile(a, b) || filepath.Base(a) == filepath.Base(b) && sameFile(filepath.Dir(a), filepath.Dir(b))
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// followLinks returns the path at the end of any chain of symbolic links, even if no file is there yet.
func followLinks(path string) (last string) {
	for link := range linkChain(path) {
		last = link
	}
	return last
}

// linkChain yields path, and then the target of each symbolic link in the chain that starts there.
func linkChain(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		const maxLinks = 40 // ends a cycle of links
		for i := 0; yield(path) && i < maxLinks; i++ {
			target, err := os.Readlink(path)
			if err != nil {
				return
			}
			if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
				target = dir + target // not Join, which would simplify link/.. although link may lead elsewhere
			}
			path = target
		}
	}
}

// Write replaces the file at path with what fill writes, by renaming a temporary file. If fill fails, or ctx
// ends before the last bytes are written, the file stays as it was. A device, a pipe or a stream (see
// [IsStream]) is written directly instead. If path is a symbolic link, the link stays and its target
// is replaced.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if err := write(ctx, path, fill); err != nil {
		return writeError(path, err)
	}
	return nil
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if stream, err := openStream(path); err != nil {
		return err
	} else if stream != nil {
		return cmp.Or(Stream(ctx, stream, fill), stream.Close())
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(Stream(ctx, device, fill), device.Close())
	}
	path = followLinks(path)
	temp, err := createTemp(path)
	if err != nil {
		return err
	}
	if old != nil {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err = cmp.Or(Stream(ctx, temp, fill), temp.Sync(), temp.Close()); err == nil { // all three run; the first error is kept
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // the first error is the one to report
	}
	return err
}

// createTemp creates a temporary file in the directory of path. Unlike os.CreateTemp, it gives the file the
// usual permissions.
func createTemp(path string) (*os.File, error) {
	dir, _ := filepath.Split(path)
	return os.OpenFile(dir+".lockstep-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// writeError wraps err in a message that names the user's path and not the temporary file.
func writeError(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s cannot be written: %w", path, err)
}
