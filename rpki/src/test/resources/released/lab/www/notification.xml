<notification xmlns="http://www.ripe.net/rpki/rrdp" version="1" session_id="0f367b16-66ba-4d23-b11f-ee9b14f134d0" serial="1">
<snapshot uri="https://rrdp.test/snapshot-1.xml" hash="e69ca463de51486a6ed7e37314d63c5556723f8a630e7a509744c6076af3e360"/>
</notification>
