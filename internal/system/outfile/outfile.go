// Package outfile writes a command's output files whole or not at all.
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

// Check says why a file could not be written, before the work that fills it.
// It changes nothing.
func Check(path string) error {
	if stream, err := openStream(path); err != nil {
		return fmt.Errorf("%w; name a file that can be", unwritten(path, err))
	} else if stream != nil {
		return stream.Close()
	}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a directory; name a file", path)
	case err == nil && !info.Mode().IsRegular():
		return nil
	case err == nil: // a rename would replace even a file that is protected
		var file *os.File
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = file.Close()
		}
	case errors.Is(err, fs.ErrNotExist):
		err = nil
	}
	if err == nil {
		var draft *os.File
		if draft, err = newDraft(resolve(path)); err == nil {
			err = cmp.Or(draft.Close(), os.Remove(draft.Name()))
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot be written, as there is no directory %s; make it first", path, filepath.Dir(resolve(path)))
	}
	if err != nil {
		return fmt.Errorf("%w; name a file that can be", unwritten(path, err))
	}
	return nil
}

// Same reports whether two paths lead to one file, which need not exist yet.
func Same(a, b string) bool {
	a, b = resolve(a), resolve(b)
	return sameFile(a, b) || filepath.Base(a) == filepath.Base(b) && sameFile(filepath.Dir(a), filepath.Dir(b))
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// resolve follows links, also to a file that does not exist yet.
func resolve(path string) (last string) {
	for link := range links(path) {
		last = link
	}
	return last
}

// links yields a path, and then each that a symbolic link leads on to.
func links(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		const most = 40 // which ends a cycle
		for i := 0; yield(path) && i < most; i++ {
			target, err := os.Readlink(path)
			if err != nil {
				return
			}
			if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
				target = dir + target // Join would cancel a ".." against a link
			}
			path = target
		}
	}
}

// Write gives a file what fill writes. If that fails or the context ends, the file
// stays as it was. A device, a pipe or a stream (see [IsStream]) is written directly instead.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if err := write(ctx, path, fill); err != nil {
		return unwritten(path, err)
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
	path = resolve(path)
	draft, err := newDraft(path)
	if err != nil {
		return err
	}
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err = cmp.Or(Stream(ctx, draft, fill), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error is the one to tell
	}
	return err
}

// newDraft makes a file beside another. Unlike os.CreateTemp, it gives it the usual mode.
func newDraft(path string) (*os.File, error) {
	dir, _ := filepath.Split(path)
	return os.OpenFile(dir+".lockstep-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// unwritten names the user's file in place of the draft.
func unwritten(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s cannot be written: %w", path, err)
}
