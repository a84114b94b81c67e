package wire

import "github.com/vmihailenco/msgpack/v5/msgpcode"

// Cut takes the byte strings of at least the given length out of an encoded value, so that they can be stored apart.
// The value is between[0], long[0], between[1] and so on, joined; all are slices of data. Other data stays in one piece.
func Cut(data []byte, least int) (between, long [][]byte) {
	if len(data) < headerSize || string(data[:len(magic)]) != magic {
		return [][]byte{data}, nil
	}
	from := 0
	for at := headerSize; at < len(data); {
		size, _, err := measure(data[at:])
		if err != nil || size > uint64(len(data)-at) {
			break
		}
		code, end := data[at], at+int(size)
		if start := at + 1 + int(layouts[code].width); msgpcode.IsBin(code) && end-start >= least {
			between, long, from = append(between, data[from:start]), append(long, data[start:end:end]), end
		}
		at = end
	}
	return append(between, data[from:]), long
}
