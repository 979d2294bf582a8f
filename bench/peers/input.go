// The programs of bench/input, in Go. Each counts the lines and the bytes of its input.
//
//	input lines|chars|blocks
package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
)

func lines() (count, bytes int) {
	for scanner := bufio.NewScanner(os.Stdin); scanner.Scan(); count++ {
		bytes += len(scanner.Bytes()) + 1
	}
	return
}

func chars() (count, bytes int) {
	for reader := bufio.NewReader(os.Stdin); ; bytes++ {
		c, err := reader.ReadByte()
		if err != nil {
			return
		}
		if c == '\n' {
			count++
		}
	}
}

func blocks() (count, bytes int) {
	block := make([]byte, 65536)
	for got := len(block); got == len(block); bytes += got {
		got, _ = io.ReadFull(os.Stdin, block)
		for _, c := range block[:got] {
			if c == '\n' {
				count++
			}
		}
	}
	return
}

func main() {
	ways := map[string]func() (int, int){"lines": lines, "chars": chars, "blocks": blocks}
	if len(os.Args) != 2 || ways[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "usage: input lines|chars|blocks")
		os.Exit(2)
	}
	fmt.Println(ways[os.Args[1]]())
}
