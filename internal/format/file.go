package format

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// readFile refuses a file above the limit unread, and stops reading a pipe there.
func readFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, unreadable(err)
	}
	var data bytes.Buffer
	if info.Size() <= limit {
		data.Grow(int(info.Size()) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
			return nil, unreadable(err)
		}
	}
	if max(info.Size(), int64(data.Len())) > limit {
		return nil, fault.Input("the file exceeds the limit of %d MiB: split it", limit>>20)
	}
	return data.Bytes(), nil
}

func unreadable(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.Input("no such file: check the path")
	}
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = onPath.Err
	}
	return fault.Input("cannot be read (%w): check the path and its permissions", err)
}

// inFile puts the file's name before each line of an error.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fault.Input("%s: %s", path, strings.ReplaceAll(err.Error(), "\n", "\n"+path+": "))
}
