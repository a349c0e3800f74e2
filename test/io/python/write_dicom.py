"""Writes DICOM segmentations as several programs leave them, and prints the names of their segments by character set."""
import json
import sys

import numpy as np
from pydicom.dataset import Dataset, FileMetaDataset


def item(**elements):
    dataset = Dataset()
    for keyword, value in elements.items():
        setattr(dataset, keyword, value)
    return dataset


SQUARE = np.pad(np.ones((3, 3), "u1"), [(1, 1), (2, 2)])


def write(name, heights, frames=None, label="lesion", top=None, place=True, pack=np.ravel, **measures):
    frames = np.stack([SQUARE] * len(heights)) if frames is None else np.stack(frames)
    top = top or {}
    bits = 8 if top.get("SegmentationType") == "LABELMAP" else 1
    shared = item(PixelMeasuresSequence=[item(PixelSpacing=[0.5, 0.25], **measures)])
    own = [item(SegmentIdentificationSequence=[item(ReferencedSegmentNumber=1)]) for _ in heights]
    if place:
        shared.PlaneOrientationSequence = [item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])]
        for group, height in zip(own, heights):
            group.PlanePositionSequence = [item(ImagePositionPatient=[0, 0, height])]
    dataset = item(**{
        "SOPClassUID": "1.2.840.10008.5.1.4.1.1.66.4", "SOPInstanceUID": "2.25.1", "Modality": "SEG", "SegmentationType": "BINARY",
        "Rows": 5, "Columns": 7, "NumberOfFrames": len(heights), "BitsAllocated": bits,
        "SegmentSequence": [item(SegmentNumber=1, SegmentLabel=label)],
        "SharedFunctionalGroupsSequence": [shared], "PerFrameFunctionalGroupsSequence": own, **top})
    if bits == 8:
        dataset.add_new(0x00280120, "US", 5)
    dataset.add_new(0x7FE00010, "OB", (frames if bits == 8 else np.packbits(pack(frames), -1, "little")).tobytes())
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2.1"
    dataset.save_as(f"{sys.argv[1]}/{name}.dcm", enforce_file_format=True)


write("stated", [0, 4, 40], SliceThickness=3, SpacingBetweenSlices=2)
write("two lesions", [0, 40], SliceThickness=2.5)
write("three lesions", [0, 40, 80], SliceThickness=2.5)
write("two lesions off the thickness", [0, 41], SliceThickness=2.5)
write("overlapping slices", [0, 2, 4, 10], SliceThickness=3)
write("slices with gaps", [0, 4.4, 8.8], SliceThickness=4)
write("a made-up thickness", [0, 5, 10, 15], SliceThickness=1)
write("no thickness", [0, 3, 6])
write("one slice", [7], SliceThickness=2)
write("all frames", [0, 2, 4], [0 * SQUARE, SQUARE, SQUARE], SliceThickness=2)
write("whole bytes", [0, 2, 4, 6, 8], pack=lambda frames: frames.reshape(5, -1), SliceThickness=2)
write("padded", [0, 4], [5 - 4 * SQUARE] * 2, top={"SegmentationType": "LABELMAP"}, SpacingBetweenSlices=2)
write("radiograph", [0], place=False)
write("film", [0, 0], place=False)
write("sparse slide", [0, 0], place=False, top={"TotalPixelMatrixColumns": 14})
write("full slide", [0, 0], place=False, top={"DimensionOrganizationType": "TILED_FULL", "PerFrameFunctionalGroupsSequence": []})

names = {
    "GB18030": "肝脏", "GBK": "肝脏", "ISO_IR 192": "Leber 肝", "ISO_IR 100": "Läsion", "ISO_IR 101": "Płuco", "ISO_IR 144": "Печень",
    "ISO_IR 126": "Ήπαρ", "ISO_IR 166": "ตับ", "ISO_IR 13": "ｶﾝｿﾞｳ", "\\ISO 2022 IR 87": "左 lobe 肝臓 2", "\\ISO 2022 IR 149": "간 S4",
    "ISO 2022 IR 100\\ISO 2022 IR 144": "é Печень é",
}
for index, (terms, label) in enumerate(names.items()):
    write(f"name-{index}", [0], label=label, top={"SpecificCharacterSet": terms})
print(json.dumps(list(names.values())))
