export const USAGE_OPTIONS = {
  '!--service <service>': 'voice, isdn, sms, data or streaming',
  '--seconds <count>': 'the length of a call or a stream',
  '--bytes <count>': 'the size of a data session',
  '--messages <count>': 'how many messages, if not 1',
  '--destination <destination>': 'fixed, cellular, voicemail, bgan, iridium, ...',
  '--dialled <number>': 'the number called, in place of --destination',
  '--region <region>': 'home or away',
  '--network <network>': "a pool's network",
  '--tier <tier>': 'the streaming tier',
  '--direction <direction>': 'out or in',
  '--session <session>': 'the session that this record is part of',
  '--part <count>': 'which part of it',
};

