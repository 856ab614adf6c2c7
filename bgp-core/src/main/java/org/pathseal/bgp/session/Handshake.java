package org.pathseal.bgp.session;

/** How a session came about: its TCP ports, and both OPEN messages whole. */
public record Handshake(int localPort, int remotePort, byte[] sentOpen, byte[] receivedOpen) {}
