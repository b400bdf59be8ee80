//! `/dev/tcp` and `/dev/udp`, against listeners on the loopback interface.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, UdpSocket};

use support::{MXSH, Sandbox};

fn output_of(script: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.run(sandbox.command(MXSH).args(["-c", script]), "").stdout
}

#[test]
fn a_tcp_connection_carries_both_directions() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for stream in listener.incoming().take(2) {
            let (mut stream, mut line) = (stream.unwrap(), String::new());
            BufReader::new(&stream).read_line(&mut line).unwrap();
            write!(stream, "heard {line}").unwrap();
        }
    });
    let script = format!(
        "for host in 127.0.0.1 localhost; do exec {{s}}<>/dev/tcp/$host/{port}; echo $host >&$s; cat <&$s; done"
    );
    assert_eq!(output_of(&script), "heard 127.0.0.1\nheard localhost\n");
}

#[test]
fn a_write_to_udp_is_a_datagram() {
    let (socket, mut datagram) = (UdpSocket::bind("127.0.0.1:0").unwrap(), [0; 16]);
    assert_eq!(
        output_of(&format!("echo ping >/dev/udp/127.0.0.1/{}; echo $?", socket.local_addr().unwrap().port())),
        "0\n"
    );
    let length = socket.recv(&mut datagram).unwrap();
    assert_eq!(&datagram[..length], b"ping\n");
}
