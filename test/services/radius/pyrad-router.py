"""A router's Disconnect port on loopback. It prints its port, then a line of JSON for each request that it gets."""
import io
import json
import socket
import sys

from pyrad import dictionary, packet

ATTRIBUTES = dictionary.Dictionary(io.StringIO("""
ATTRIBUTE User-Name 1 string
ATTRIBUTE Framed-IP-Address 8 ipaddr
ATTRIBUTE Acct-Session-Id 44 string
ATTRIBUTE Message-Authenticator 80 octets
"""))

port = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
port.bind(("127.0.0.1", 0))
print(port.getsockname()[1], flush=True)
while True:
    data, sender = port.recvfrom(4096)
    request = packet.CoAPacket(secret=sys.argv[1].encode(), dict=ATTRIBUTES, packet=data)
    verified = request.VerifyCoARequest()
    names = ("User-Name", "Framed-IP-Address", "Acct-Session-Id")
    print(json.dumps({"code": request.code, "verified": verified, **{name: request[name][0] for name in names}}), flush=True)
    if verified:
        reply = request.CreateReply()
        reply.code = packet.DisconnectACK
        port.sendto(reply.ReplyPacket(), sender)
